// A call from Rolldown into JavaScript costs more than its whole resolver, and few imports can be routed.
import fs from 'node:fs';
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { escapeRegExp } from '../../shared/text/escape';
import { stemOf, unlessAbsent } from '../../variants/files/disk';
import type { View } from '../../variants/view';

/** Rolldown's filter for `resolveId`, good until a file comes or goes. Undefined if any import may be routed. */
export function routeFilter(view: View): object[] | undefined {
  const names = routedNames(view);
  if (!names) return undefined;
  const stems = new Set(names.map((name) => escapeRegExp(stemOf(name))));
  // What is not relative, or has a query, or ends in no name, could mean any file.
  const requests = `^[^.]|^\\.[^./]|[?#]|[./]$|/_?(?:${[...stems].join('|')})(?:\\.[^/]*)?$`;
  const folders = view.pipeline.overlays.layers.map(({ to }) => `^${escapeRegExp(toSlashes(to))}/`);
  const include = (kind: string, source: string): object => ({
    kind: 'include',
    expr: { kind, pattern: new RegExp(source, 'i'), params: {} },
  });
  return [include('id', requests), ...folders.map((folder) => include('importerId', folder))];
}

/** The names that a relative import ends in, if it reaches a file that the variant may replace. */
function routedNames(view: View): string[] | undefined {
  const { layers } = view.pipeline.overlays;
  const swapped = (view.variant.swaps ?? []).map(({ file, request }) => {
    if (typeof request === 'string') return request;
    const target = typeof file === 'string' && path.resolve(view.root, file);
    return target && view.disk.isFile(target) ? target : undefined;
  });
  if (!swapped.every((name) => name !== undefined)) return undefined;
  const paths = layers.flatMap(({ from, to }) => [from, ...view.disk.files.list(to)]);
  // A folder's name stands for its index.
  return [...[...swapped, ...paths].flatMap((one) => one.split(/[\\/]/)), ...linkNamesIn(view.root)];
}

function linkNamesIn(folder: string): string[] {
  return (unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    if (entry.isSymbolicLink()) return entry.name;
    const isSource = entry.isDirectory() && !/^(?:\.|node_modules$)/.test(entry.name);
    return isSource ? linkNamesIn(path.join(folder, entry.name)) : [];
  });
}
