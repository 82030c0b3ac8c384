import path from 'node:path';
import { getOrCreate } from '../../shared/objects';
import { relativePath } from '../../shared/files/paths';
import type { View } from '../../variants/view';

/** Exports carry no mark, but one that was written into the project repeats the project's own paths. */
export function findEarlierExports(files: string[], view: View): string[] {
  const names = new Set(files.map((file) => relativePath(view.root, file)));
  const tallies = new Map<string, { all: number; repeated: number }>();
  for (const name of names) {
    for (const { index } of name.matchAll(/\//g)) {
      const tally = getOrCreate(tallies, name.slice(0, index), () => ({ all: 0, repeated: 0 }));
      tally.all++;
      if (names.has(name.slice(index + 1))) tally.repeated++;
    }
  }
  return [...tallies]
    .filter(([, { all, repeated }]) => repeated >= Math.max(2, all * 0.8, (names.size - all) / 4))
    .map(([folder]) => path.join(view.root, folder));
}
