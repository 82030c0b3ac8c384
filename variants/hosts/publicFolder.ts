import path from 'node:path';
import type { View } from '../view';

export interface PublicFile {
  /** From the public folder, with `/`. */
  name: string;
  /** The file that stands for it, after overlays and swaps. */
  file: string;
  /** As the variant has it. */
  content(): Buffer;
}

/**
 * The files of a folder that a host copies as it is, from all layers. One that is swapped for nothing is left out.
 * Give it a snapshot of the view.
 */
export function listPublicFiles(view: View, folder: string): PublicFile[] {
  const top = view.absolute(folder);
  const { overlays, disk } = view.layers;
  const namesIn = (inner: string): string[] =>
    overlays
      .candidatesOf(inner)
      .flatMap((layer) => [...disk.namesIn(layer)])
      // An overlay's folder may lie inside the one that it covers.
      .filter((name) => !overlays.layers.some(({ to }) => to === path.join(inner, name)));
  const walk = (names: string[]): PublicFile[] =>
    [...new Set(namesIn(path.join(top, ...names)))].sort().flatMap((name) => {
      const found = findPublicFile(view, top, [...names, name].join('/'));
      return found === undefined ? walk([...names, name]) : found || [];
    });
  return walk([]);
}

/** One file, by its name in a URL. `false` if it is swapped for nothing, and undefined if no layer has it. */
export function findPublicFile(view: View, folder: string, name: string): PublicFile | false | undefined {
  // A URL names a file exactly: an overlay's sw.ts does not stand for sw.js.
  const file = view.locate(path.join(folder, name), undefined, 'exact');
  if (typeof file !== 'string') return file;
  const content = (): Buffer => Buffer.from(view.run(file, { job: { keepsEncoding: () => true } }).content);
  return { name, file, content };
}
