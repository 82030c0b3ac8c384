// A call from a native bundler into JavaScript costs more than its whole resolver, and few imports can be routed.
import fs from 'node:fs';
import path from 'node:path';
import { escapeRegExp } from '../../shared/text/escape';
import { stemOf, unlessAbsent } from '../files/disk';
import { hidesNames } from '../layers/hidesNames';
import type { View } from '../view';

/**
 * Matches each request that may be routed, unless it is written in an overlay's file. It holds until a file comes or
 * goes, and is for a pattern that ignores case. Undefined if any request may be. `more` are requests to match too.
 */
export function routedRequests(view: View, more: string[] = []): string | undefined {
  const names = routedNames(view);
  if (!names) return undefined;
  const stems = new Set([...names, ...more].map((name) => escapeRegExp(stemOf(path.basename(name)))));
  // What is not relative, or has a query, or ends in no name, could mean any file.
  return `^[^.]|^\\.[^./]|[?#]|[./]$|/_?(?:${[...stems].sort().join('|')})(?:\\.[^/]*)?$`;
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
  if (hidesNames(paths, view.pipeline.overlays, view.disk)) return undefined;
  // A folder's name stands for its index.
  return [...[...swapped, ...paths].flatMap((one) => one.split(/[\\/]/)), ...linksIn(view.root)];
}

function linksIn(folder: string): string[] {
  return (unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    if (entry.isSymbolicLink())
      return entry.name.startsWith('index.') ? [entry.name, path.basename(folder)] : entry.name;
    const isSource = entry.isDirectory() && !/^(?:\.|node_modules$)/.test(entry.name);
    return isSource ? linksIn(path.join(folder, entry.name)) : [];
  });
}
