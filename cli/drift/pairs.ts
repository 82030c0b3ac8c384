// Which file covers which, over all variants.
import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { importsFile, isDependency, mayHaveImports, type View } from '../../variants';
import type { Project } from '../project';

export interface Pair {
  cover: string;
  /** What is directly beneath it in some variant. */
  original: string;
  /** Why the original's changes may not belong in the covering file. */
  findDoubt?(this: void): string | undefined;
}

/** What lies beneath a covering file in one variant, top first. */
interface Stack {
  view: View;
  beneath: string[];
}

/** Sorted by the covering file. */
export function findPairs(project: Project): Pair[] {
  const stacksByCover = new Map<string, Stack[]>();
  for (const view of project.viewsUnlikeIn(
    (one) => one.overlays ?? one.suffixes ?? one.swaps ?? one.files ?? one.merge ?? one.forbid ?? one.owns,
  )) {
    for (const stack of stacksIn(view, project)) {
      for (const [index, cover] of stack.slice(0, -1).entries())
        getOrCreate(stacksByCover, cover, () => []).push({ view, beneath: stack.slice(index + 1) });
    }
  }
  return [...stacksByCover.keys()].sort().flatMap((cover) => {
    const stacks = stacksByCover.get(cover)!;
    const originals = [...new Set(stacks.map(({ beneath }) => beneath[0]!))].sort();
    // A link to its original always holds what that does.
    const real = fs.realpathSync(cover);
    return originals
      .filter((original) => fs.realpathSync(original) !== real)
      .map((original) => ({ cover, original, findDoubt: () => doubtOf(cover, original, stacks) }));
  });
}

function doubtOf(cover: string, original: string, stacks: Stack[]): string | undefined {
  const forbidding = stacks.find(({ view }) => view.pipeline.isForbidden(original));
  if (forbidding) return `The original is forbidden in ${forbidding.view.name}`;
  const lacking = stacks.find(({ beneath }) => !beneath.includes(original));
  if (lacking) return `In ${lacking.view.name} it stands for ${lacking.view.nameOf(lacking.beneath[0]!)}`;
  const wraps = mayHaveImports(cover) && importsFile(stacks[0]!.view, cover, original);
  return wraps ? 'It imports its original, and so has the changes already' : undefined;
}

/** The files that stand for one module, top first. */
function stacksIn(view: View, project: Project): string[][] {
  const { variant, disk, root } = view;
  // A package's file is in no listing.
  const named = [...Object.keys(variant.files ?? {}), ...(variant.swaps ?? []).map(({ file }) => file)]
    .flatMap((name) => (typeof name === 'string' ? path.resolve(root, name) : []))
    .filter(disk.isFile);
  const isOwn = (file: string): boolean => disk.isFile(file) && !isDependency(file, root);

  return [...new Set([...project.filesOf(view), ...named])].flatMap((file) => {
    const layers = view.layersOf(file);
    if (layers[0] !== file || !layers.every(disk.isFile)) return [];
    const swapped = view.router.route(file, { request: '', issuer: '' })?.file || file;
    const replacements = [view.contentOf(swapped), swapped].filter((one) => one !== file && isOwn(one));
    // The changes of a layer that is merged arrive by themselves.
    const covered = view.pipeline.merges.has(file) ? [file] : layers;
    const stack = [...new Set([...replacements, ...covered])];
    return stack.length > 1 ? [stack] : [];
  });
}

/** Whether a path from the command line means the pair: either file, or a folder above one. */
export const isNamedBy = (given: string, { cover, original }: Pair): boolean =>
  isWithin(given, cover) || isWithin(given, original);
