import path from 'node:path';
import type { BuildOptions } from 'esbuild';
import { toSlashes } from '../../shared/files/paths';
import { escapeRegExp } from '../../shared/text/escape';
import { matchFiles, requestFor, type VariantBuild } from '../../variants';

/** esbuild expands a glob against the disk, and asks no plugin where its files lead. This lists them where that matters. */
export function expandEntryPoints(
  build: VariantBuild,
  root: string,
  given: BuildOptions['entryPoints'],
): typeof given {
  if (!Array.isArray(given) || !build.view.pipeline.hasRoutes) return given;
  return given.flatMap((entry): typeof given => {
    if (typeof entry !== 'string' || !entry.includes('*')) return [entry];
    const start = entry.slice(0, entry.lastIndexOf('/', entry.indexOf('*')) + 1);
    const folder = build.view.absolute(path.resolve(root, start));
    // Only `*` and `**/` mean anything to esbuild.
    const parts = entry.slice(start.length).split(/(\*\*\/|\*+)/);
    const source = parts.map((part) =>
      part === '**/' ? '(?:.*/)?' : part.startsWith('*') ? '[^/]*' : escapeRegExp(part),
    );
    const pattern = new RegExp(`^${source.join('')}$`);
    const nameOf = (file: string): string => toSlashes(path.relative(folder, file));
    const { files, differs } = matchFiles(build, folder, (file) => pattern.test(nameOf(file)));
    const isReplaced = (file: string): boolean => build.view.locate(file) !== file;
    if (!differs && !files.some(isReplaced)) return [entry];
    const kept = files.filter((file) => build.view.locate(file) !== false);
    return kept.map((file) => requestFor(path.resolve(root, start, nameOf(file)), root));
  });
}
