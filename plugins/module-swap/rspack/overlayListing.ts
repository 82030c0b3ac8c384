import path from 'node:path';
import { listFiles } from '../../../variants/files/listFiles';
import { findWorkspace } from '../../../variants/imports/workspace';
import type { SwapState } from '../swapState';

/** The absolute path of every file and folder in the overlays, and of each file with a suffix and its folder, sorted. */
export function listOverlays({ overlays, disk, root }: SwapState): string[] {
  const paths = new Set(overlays.layers.map(({ to }) => to));
  for (const entry of paths) {
    if (disk.stat(entry) !== 'folder') continue;
    for (const name of disk.namesIn(entry))
      if (name !== 'node_modules' && name !== '.git') paths.add(path.join(entry, name));
  }
  for (const file of overlays.suffixes.isEmpty ? [] : listFiles(findWorkspace(root)?.root ?? root))
    if (overlays.suffixes.suffixesOf(file).length > 0) paths.add(file).add(path.dirname(file));
  return [...paths].sort();
}
