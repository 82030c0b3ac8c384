import type { Compiler, Module } from 'webpack';
import { isPlainObject } from '../../shared/objects';
import { invalidOptions } from '../../shared/options/validateOptions';
import { createWordFinder } from '../../shared/text/words';
import { rebuildOnChange } from './rebuildOnChange';
import type { Variant } from '../../variants/config/resolveVariant';

type Provide = NonNullable<Variant['provide']>;
type Code = string | Code[] | { [key: string]: Code };

export function addDefinitions(compiler: Compiler, { define = {}, provide = {} }: Variant): void {
  const { DefinePlugin, ProvidePlugin } = compiler.webpack;
  if (Object.keys(define).length > 0)
    new DefinePlugin(toCode(define, 'define') as Record<string, Code>).apply(compiler);
  if (Object.keys(provide).length > 0) new ProvidePlugin(provide).apply(compiler);
  // Unlike DefinePlugin, ProvidePlugin does not tell the cache what it did.
  rebuildOnChange(compiler, 'provide', createMentionLister(provide));
}

/** DefinePlugin takes a string for code. Objects stay objects, so that it can fold `CONFIG.key`. */
function toCode(value: unknown, place: string): Code {
  if (isPlainObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key, toCode(inner, `${place}.${key}`)]),
    );
  }
  if (Array.isArray(value)) return value.map((item, index) => toCode(item, `${place}[${index}]`));
  if (typeof value === 'string') return JSON.stringify(value).replaceAll('<', '\\u003c');
  if (value === null || value === undefined || typeof value === 'number' || typeof value === 'boolean')
    return String(value);
  throw invalidOptions(
    'variants',
    `${place} is not a plain value. For code, use webpack's DefinePlugin itself.`,
  );
}

/** Gives the entries of `provide` that could apply to a module, as text. */
function createMentionLister(provide: Provide): (module: Module) => string {
  const entries = Object.entries(provide).map((entry) => ({
    entry,
    find: createWordFinder([entry[0].split('.')[0]!]),
  }));
  return (module) => {
    if (entries.length === 0 || !module.type.startsWith('javascript')) return '';
    const source = module.originalSource()?.source().toString() ?? '';
    return entries
      .filter(({ find }) => find(source).length > 0)
      .map(({ entry }) => entry)
      .join(';');
  };
}
