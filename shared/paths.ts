import nodePath from 'node:path';

/** `path.win32` or `path.posix`; a parameter so that Windows paths are tested on every system. */
export type PathSystem = typeof nodePath;

export const toSlashes = (file: string, path: PathSystem = nodePath): string =>
  path.sep === '/' ? file : file.replaceAll('\\', '/');

/** The path from `root`, with `/` on every system. */
export function relativePath(root: string, file: string, path: PathSystem = nodePath): string {
  const isBelow = file[root.length] === path.sep && file.startsWith(root);
  return toSlashes(isBelow ? file.slice(root.length + 1) : path.relative(root, file), path);
}
