import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { invalidOptions } from '../../shared/options/validateOptions';
import { locateFolder, type LinkOptions } from './folders';
import type { Overlay } from './schema';
import { Suffixes } from './suffixes';

/** An overlay with absolute folders. */
export interface Layer {
  from: string;
  to: string;
  /** Its place in the options. */
  index: number;
}

/** Which paths can cover which: by an overlay's folder, and within each folder by a suffix. */
export interface Overlays {
  layers: readonly Layer[];
  suffixes: Suffixes;
  /** No file can cover another, and none is hidden. */
  isEmpty: boolean;
  /**
   * The same relative path in every layer and with every suffix, whether or not it exists: top layer first, original last.
   * A path that nothing can cover gives itself alone.
   */
  candidatesOf(file: string): readonly string[];
  /** The same folder in every layer, in that order. */
  foldersOf(folder: string): readonly string[];
  /** The path in the base layer, without its suffix; for any other file, itself. */
  originalOf(file: string): string;
  /** The overlay whose folder holds the file. */
  layerOf(file: string): Layer | undefined;
  /** Whether the file is in a layer above the base, and so goes by another path. */
  standsIn(file: string): boolean;
}

interface Candidate {
  file: string;
  height: number;
}

const move = (file: string, from: string, to: string): string =>
  from.endsWith(path.sep) ? path.join(to, file.slice(from.length)) : to + file.slice(from.length);

/** Paths, of files or folders, are absolute and have their links followed, as webpack's are. */
export function createOverlays(
  overlays: readonly Overlay[],
  root: string,
  links?: LinkOptions,
  suffixes = new Suffixes(),
): Overlays {
  const layers = overlays.map((overlay, index) => locateLayer(overlay, index, root, links));
  const innermostFirst = layers.toSorted((a, b) => b.to.length - a.to.length || b.index - a.index);
  const layerOf = (file: string): Layer | undefined => innermostFirst.find(({ to }) => isWithin(to, file));

  function originalOf(file: string, passed: Layer[] = []): string {
    const layer = layerOf(file);
    if (!layer || passed.includes(layer)) return file;
    return originalOf(move(file, layer.to, layer.from), [...passed, layer]);
  }

  function stackOn({ file, height }: Candidate, passed: Layer[]): Candidate[] {
    const owner = passed.at(-1);
    // An overlay's file is covered only by an overlay of that overlay, even if its folder is inside `from`.
    const covering = layers.filter(
      (layer) =>
        isWithin(layer.from, file) && !passed.includes(layer) && (!owner || isWithin(owner.to, layer.from)),
    );
    const above = covering.flatMap((layer) =>
      stackOn({ file: move(file, layer.from, layer.to), height: Math.max(height, layer.index) }, [
        ...passed,
        layer,
      ]),
    );
    return [...above, { file, height }];
  }

  const inEveryLayer = (file: string): string[] =>
    stackOn({ file: originalOf(file), height: -1 }, [])
      .sort((a, b) => b.height - a.height)
      .map((candidate) => candidate.file);

  const findCandidates = (file: string): string[] => [
    ...new Set(inEveryLayer(suffixes.plainOf(file)).flatMap((plain) => suffixes.formsOf(plain))),
  ];
  const folders = new Map<string, string[]>();

  // Asked for each import of a file.
  const known = new Map<string, string[]>();
  const candidatesOf = (file: string): readonly string[] =>
    layers.length + suffixes.own.length === 0 ? [file] : getOrCreate(known, file, () => findCandidates(file));

  return {
    layers,
    suffixes,
    isEmpty: layers.length === 0 && suffixes.isEmpty,
    candidatesOf,
    foldersOf: (folder) => getOrCreate(folders, folder, () => inEveryLayer(folder)),
    originalOf: (file) => originalOf(suffixes.plainOf(file)),
    layerOf,
    standsIn: (file) => layerOf(file) !== undefined || suffixes.plainOf(file) !== file,
  };
}

function locateLayer(overlay: Overlay, index: number, root: string, links?: LinkOptions): Layer {
  const from = locateFolder(overlay.from, root, links);
  const to = locateFolder(overlay.to, root, links);
  if (!isWithin(to, from)) return { from, to, index };
  throw invalidOptions(
    'ModuleSwapPlugin',
    `in overlays[${index}], '${overlay.to}' holds the originals in '${overlay.from}'. Give the overlay a folder of its own.`,
  );
}
