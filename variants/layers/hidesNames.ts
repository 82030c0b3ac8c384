import type { Disk } from '../files/disk';
import type { Overlays } from './overlays';

/** A broken link or a closed folder of an overlay covers every file of the folder beneath it, and no listing shows them. */
export const hidesNames = (paths: readonly string[], overlays: Overlays, disk: Disk): boolean =>
  paths.some(
    (file) => disk.whyClosed(file) !== undefined && disk.stat(overlays.originalOf(file)) === 'folder',
  );
