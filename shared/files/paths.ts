import fs from 'node:fs';
import nodePath from 'node:path';
import { getOrCreate } from '../objects';

/** `path.win32` or `path.posix`; a parameter so that Windows paths are tested on every system. */
export type PathSystem = typeof nodePath;

export const toSlashes = (file: string, path: PathSystem = nodePath): string =>
  path.sep === '/' ? file : file.replaceAll('\\', '/');

export const isWithin = (folder: string, file: string): boolean =>
  file.startsWith(folder) &&
  (file.length === folder.length || file[folder.length] === nodePath.sep || folder.endsWith(nodePath.sep));

/** The path from `root`, with `/` on every system. */
export function relativePath(root: string, file: string, path: PathSystem = nodePath): string {
  const isBelow = (folder: string): boolean => file[folder.length] === path.sep && file.startsWith(folder);
  // Bundlers follow links in the paths of files, but not in their context.
  const base = isBelow(root) || path !== nodePath || !isBelow(realFolder(root)) ? root : realFolder(root);
  return toSlashes(isBelow(base) ? file.slice(base.length + 1) : path.relative(base, file), path);
}

const realFolders = new Map<string, string>();

const realFolder = (folder: string): string =>
  getOrCreate(realFolders, folder, () => (fs.existsSync(folder) ? fs.realpathSync(folder) : folder));

/** From the working directory, so that a terminal can open it. */
export const displayPath = (file: string): string =>
  relativePath(process.cwd(), nodePath.resolve(file)) || '.';
