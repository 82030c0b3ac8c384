// Next.js serves public/ from the source tree. Only an export has a copy, which can be made the variant's.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { OwnFolder } from '../../shared/write';
import { listPublicFiles } from '../../variants/build/publicFolder';
import type { View } from '../../variants/view';
import { bytesOf, changeTo, namesInAnyLayer } from './asOnDisk';
import { createTrace, type Trace } from './traces';

export function findPublicChanges(view: View, folder: string): VariantError[] {
  const top = path.join(folder, 'public');
  return namesInAnyLayer(top, view).flatMap((name) => {
    const file = path.join(top, name);
    const change = changeTo(file, view);
    if (!change) return [];
    return new VariantError(
      `Variant "${view.name}" ${change}, which Next.js cannot honour: it serves public/ as it is on disk. ` +
        "Import the file from a script, serve it from a route, or use output: 'export'.",
    ).inFile(view.nameOf(file));
  });
}

/** What the variant's rules do to the folder, so that they count as used. */
export function tracePublicFiles(view: View, folder: string): Trace[] {
  return listPublicFiles(view, path.join(folder, 'public')).map(({ file }) => {
    const trace = createTrace(file);
    if (view.pipeline.mayChange(file))
      view.observe({ note: (note) => trace.notes.push(note), warning: () => {} }, () => bytesOf(file, view));
    return trace;
  });
}

/** Gives the file that each exported name was made from. */
export function exportPublicFiles(view: View, folder: string, out: string): Map<string, string> {
  const top = path.join(folder, 'public');
  const exported = new OwnFolder(out);
  const sources = new Map<string, string>();
  for (const name of namesInAnyLayer(top, view)) {
    const file = path.join(top, name);
    const found = view.locate(file, undefined, 'exact');
    if (found) sources.set(name, found);
    if (!changeTo(file, view)) continue;
    if (found) exported.write(name, { content: bytesOf(found, view) });
    else exported.remove(name);
  }
  return sources;
}
