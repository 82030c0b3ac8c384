import path from 'node:path';
import { VariantError } from '../../../shared/errors';
import type { Files } from '../../../shared/files';
import type { Overlays } from '../../module-swap/overlays';

export interface Lookup {
  /** An absolute path as Sass would write it: perhaps with no `_` and no extension. */
  stem: string;
  fromImport: boolean;
  /** The stylesheet that asks. If it is one of the layers, it gets the one beneath. */
  importer: string;
}

export const stemOf = (file: string): string =>
  path.join(path.dirname(file), path.basename(file).replace(/^_/, ''));

/** The file that a `@use` means, in the top layer that has one. */
export function findPartial(
  { stem, fromImport, importer }: Lookup,
  overlays: Overlays,
  files: Files,
): string | undefined {
  const found: string[] = [];
  const candidates = overlays.candidatesOf(stem);
  for (const candidate of candidates) {
    const file = findInLayer(candidate, fromImport, files);
    if (file) found.push(file);
    // Only a file of an overlay can be asking for the one beneath it.
    if (file && !overlays.layerOf(importer)) break;
  }
  return found[found.indexOf(importer) + 1] ?? found[0];
}

/** Sass's rules: either syntax before CSS, a file before a folder's index, and `.import` files first for `@import`. */
function findInLayer(stem: string, fromImport: boolean, files: Files): string | undefined {
  const extension = /\.(?:s[ac]ss|css)$/.exec(stem)?.[0];
  const bases = extension ? [stem.slice(0, -extension.length)] : [stem, path.join(stem, 'index')];
  const groups = extension ? [[extension]] : [['.sass', '.scss'], ['.css']];

  for (const base of bases) {
    for (const infix of fromImport ? ['.import', ''] : ['']) {
      for (const extensions of groups) {
        const names = extensions.flatMap((ending) =>
          ['_', ''].map((prefix) => prefix + path.basename(base) + infix + ending),
        );
        const found = names.filter((name) => files.exists(path.join(path.dirname(base), name)));
        if (found.length > 1)
          throw new VariantError(`It is not clear which file to load: ${found.join(' or ')}.`);
        if (found[0]) return path.join(path.dirname(base), found[0]);
      }
    }
  }
  return undefined;
}
