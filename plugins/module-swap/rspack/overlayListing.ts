import path from 'node:path';
import type { SwapState } from '../swapState';

/** The absolute path of every file and folder in the overlays, sorted. */
export function listOverlays({ overlays, disk }: SwapState): string[] {
  const paths = new Set(overlays.layers.map(({ to }) => to));
  // Links can form a circle. The system ends it by refusing a path that has too many.
  for (const entry of paths) {
    if (disk.stat(entry) !== 'folder') continue;
    for (const name of disk.namesIn(entry))
      if (name !== 'node_modules' && name !== '.git') paths.add(path.join(entry, name));
  }
  return [...paths].sort();
}
