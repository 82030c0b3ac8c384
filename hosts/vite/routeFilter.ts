// A call from Rolldown into JavaScript costs more than its whole resolver, and few imports can be routed.
import fs from 'node:fs';
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { escapeRegExp } from '../../shared/text/escape';
import { stemOf, unlessAbsent, type View } from '../../variants';
import type { Rolldown } from '../rollup/types';

type Filter = Extract<
  Extract<Rolldown.Plugin['resolveId'], { handler: unknown }>['filter'],
  unknown[]
>[number];

/** Rolldown's filter for `resolveId`, good until a file comes or goes. Undefined if any import may be routed. */
export function routeFilter(view: View): Filter[] | undefined {
  const names = routedNames(view);
  if (!names) return undefined;
  const stems = new Set(names.map((name) => escapeRegExp(stemOf(name))));
  // What is not relative, or has a query, or ends in no name, could mean any file.
  const requests = `^[^.]|^\\.[^./]|[?#]|[./]$|/_?(?:${[...stems].join('|')})(?:\\.[^/]*)?$`;
  const folders = view.pipeline.overlays.layers.map(({ to }) => `^${escapeRegExp(toSlashes(to))}/`);
  const include = (kind: 'id' | 'importerId', source: string): Filter => ({
    kind: 'include',
    expr: { kind, pattern: new RegExp(source, 'i'), params: { cleanUrl: false } },
  });
  return [include('id', requests), ...folders.map((folder) => include('importerId', folder))];
}

/** The names that a relative import ends in, if it reaches a file that the variant may replace. */
function routedNames(view: View): string[] | undefined {
  const { layers, suffixes } = view.pipeline.overlays;
  // A file with a suffix may be anywhere, also in another package of the workspace.
  if (suffixes.own.length > 0) return undefined;
  const swapped = (view.variant.swaps ?? []).map(({ file, request }) => {
    if (typeof request === 'string') return request;
    const target = typeof file === 'string' && path.resolve(view.root, file);
    return target && view.disk.isFile(target) ? target : undefined;
  });
  if (!swapped.every((name) => name !== undefined)) return undefined;
  const paths = layers.flatMap(({ from, to }) => [from, ...view.disk.files.list(to)]);
  // A folder's name stands for its index.
  return [...[...swapped, ...paths].flatMap((one) => one.split(/[\\/]/)), ...linksIn(view.root)];
}

function linksIn(folder: string): string[] {
  return (unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isSymbolicLink())
      return entry.name.startsWith('index.') ? [entry.name, path.basename(folder)] : entry.name;
    const isSource = entry.isDirectory() && !/^(?:\.|node_modules$)/.test(entry.name);
    return isSource ? linksIn(file) : [];
  });
}
