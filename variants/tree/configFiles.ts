import { createRequire } from 'node:module';
import { decodeLeniently } from '../../shared/text/encoding';
import { findImports } from '../imports/findImports';
import { resolveImport } from '../imports/resolver';
import type { View } from '../view';

/** The files among `sources` that the variants config imports, also through each other. */
export function importsOfConfig(
  configFile: string,
  view: View,
  sources: Set<string>,
  known: string[],
): string[] {
  const { cache } = createRequire(configFile);
  const found = new Set([configFile, ...known.filter((file) => sources.has(file))]);
  for (const file of found) {
    const written = findImports(decodeLeniently(view.disk.read(file)), file).flatMap((one) => {
      const target = resolveImport(view, one.request, file);
      return target && sources.has(target) && one.isRequired() ? target : [];
    });
    // Only Node knows what a `require` with an expression gave.
    const required = cache[file]?.children.map(({ id }) => id) ?? [];
    for (const target of [...written, ...required]) if (sources.has(target)) found.add(target);
  }
  return [...found].slice(1);
}
