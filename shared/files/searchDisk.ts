import fs, { type Dirent } from 'node:fs';
import path from 'node:path';

/**
 * Whether `fits` takes a file or folder below `start`, ignored by git or not. Near ones come first, and it stops at the
 * first. Unless `entersPackages`, it looks only into the linked ones, which belong to the workspace.
 */
export function searchDisk(start: string, fits: (file: string) => boolean, entersPackages: boolean): boolean {
  const pending = new Set([start]);
  const linked = new Set<string>();
  for (const folder of pending) {
    const holdsPackages = !entersPackages && /node_modules(?:[\\/]@[^\\/]+)?$/.test(folder);
    for (const entry of entriesIn(folder)) {
      const file = path.join(folder, entry.name);
      if (fits(file)) return true;
      if (entry.name === '.git' || entry.name === '.variants') continue;
      if (entry.isDirectory() && (!holdsPackages || entry.name.startsWith('@'))) pending.add(file);
      const real = entry.isSymbolicLink() && fs.existsSync(file) && fs.realpathSync(file);
      if (!real || linked.has(real) || (holdsPackages && real.includes('node_modules'))) continue;
      linked.add(real);
      pending.add(file);
    }
  }
  return false;
}

function entriesIn(folder: string): Dirent[] {
  try {
    return fs.readdirSync(folder, { withFileTypes: true });
  } catch {
    // A file, or a folder that is missing or closed.
    return [];
  }
}
