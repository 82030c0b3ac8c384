import path from 'node:path';
import { VariantError } from '../../shared/errors';
import type { Layers } from './layers';

export const sassStemOf = (file: string): string =>
  path.join(path.dirname(file), path.basename(file).replace(/^_/, ''));

/**
 * A file that a `@use` means, in any layer; `locate` then gives the one to load.
 * `stem` is an absolute path as Sass would write it: perhaps with no `_` and no extension.
 */
export function findPartial(
  stem: string,
  fromImport: boolean,
  { overlays, disk }: Layers,
): string | undefined {
  const isFile = (file: string): boolean => overlays.suffixes.formsOf(file).some(disk.isFile);
  for (const candidate of overlays.candidatesOf(stem)) {
    const file = findInLayer(candidate, fromImport, isFile);
    if (file) return overlays.suffixes.formsOf(file).findLast(disk.isFile);
  }
  return undefined;
}

/** Sass's rules: either syntax before CSS, a file before a folder's index, and `.import` files first for `@import`. */
function findInLayer(
  stem: string,
  fromImport: boolean,
  isFile: (file: string) => boolean,
): string | undefined {
  const extension = /\.(?:s[ac]ss|css)$/.exec(stem)?.[0];
  const bases = extension ? [stem.slice(0, -extension.length)] : [stem, path.join(stem, 'index')];
  const groups = extension ? [[extension]] : [['.sass', '.scss'], ['.css']];

  for (const base of bases) {
    for (const infix of fromImport ? ['.import', ''] : ['']) {
      for (const extensions of groups) {
        const names = extensions.flatMap((ending) =>
          ['_', ''].map((prefix) => prefix + path.basename(base) + infix + ending),
        );
        const found = names.filter((name) => isFile(path.join(path.dirname(base), name)));
        if (found.length > 1)
          throw new VariantError(`It is not clear which file to load: ${found.join(' or ')}.`);
        if (found[0]) return path.join(path.dirname(base), found[0]);
      }
    }
  }
  return undefined;
}
