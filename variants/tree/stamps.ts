// Whether a file has changed, without reading it. The change time is one that no program can set back.
import fs from 'node:fs';

const MISSING = '';
/** Matches no later stamp. */
const TOO_NEW = 'new';

export const stampFrom = (stats: fs.Stats | undefined): string =>
  stats ? `${stats.ctimeMs}:${stats.mtimeMs}:${stats.size}:${stats.ino}` : MISSING;

export function statOf(file: string, stat: 'statSync' | 'lstatSync' = 'statSync'): fs.Stats | undefined {
  try {
    return fs[stat](file, { throwIfNoEntry: false });
  } catch {
    // Whoever reads the file says why that fails.
    return undefined;
  }
}

export const stampOf = (file: string): string => stampFrom(statOf(file));

/** Take it before reading. A file that changed within the disk clock's last tick can change again unseen. */
export function stampBeforeReading(file: string): string {
  const stats = statOf(file);
  const tick = stats && stats.ctimeMs % 1000 === 0 ? 2000 : 20;
  return stats && Math.abs(Date.now() - stats.ctimeMs) < tick ? TOO_NEW : stampFrom(stats);
}
