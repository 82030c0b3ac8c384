// The module that stands for one that is swapped for nothing. Any name can be imported from it, and is undefined.
import { escapeRegExp } from '../../shared/text/escape';
import { EMPTY, isRolldown } from './modules';
import type { Context } from './types';

/** For a bundler. */
export const emptyModule = (
  context: Pick<Context, 'meta'>,
): { code: string; moduleType?: 'js'; syntheticNamedExports?: true } =>
  isRolldown(context)
    ? { code: 'module.exports = {};', moduleType: 'js' }
    : { code: 'export default {};', syntheticNamedExports: true };

/** A browser knows no module that has every name, so this id lists those that `code` takes from `request`. */
export function emptyIdFor(code: string, request: string): string {
  const lists = code.matchAll(new RegExp(`\\{([^{}]*)\\}\\s*from\\s*['"]${escapeRegExp(request)}['"]`, 'g'));
  const names = new Set([...lists].flatMap(([, list]) => list!.match(/[a-z_$][\w$]*/gi) ?? []));
  return [EMPTY, ...[...names].filter((name) => name !== 'default').sort()].join(':');
}

/** The module for such an id. */
export function emptyCodeOf(id: string): string {
  const names = id.slice(EMPTY.length).match(/(?<=:)[\w$]+/g) ?? [];
  return `const none = undefined;\nexport { ${names.map((name) => `none as ${name}`).join(', ')} };\nexport default {};`;
}
