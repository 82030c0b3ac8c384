import { decodeLeniently } from '../../shared/text/encoding';
import type { View } from '../view';
import { findImports } from './findImports';
import { followImport } from './followImport';

/** The files that a file's imports lead to in the variant, as far as that can be told without a bundler. */
const filesImportedBy = (view: View, importer: string): string[] =>
  findImports(decodeLeniently(view.disk.read(view.contentOf(importer))), importer).flatMap(
    (one) => followImport(view, one, importer)?.file || [],
  );

/** Whether `importer` imports `file`, directly or through the layers between them. */
export function importsFile(view: View, importer: string, file: string): boolean {
  const stack = view.router.layersOf(file);
  const reached = new Set([importer]);
  for (const one of reached)
    for (const next of filesImportedBy(view, one)) if (stack.includes(next)) reached.add(next);
  return reached.has(file);
}
