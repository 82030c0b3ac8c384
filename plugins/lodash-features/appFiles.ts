import fs from 'node:fs';
import path from 'node:path';

function packageFolderOf(context: string): string {
  for (let folder = context; ; folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, 'package.json'))) return folder;
    if (folder === path.dirname(folder)) return context;
  }
}

/** Tells the app's own files from those of installed and linked packages. */
export function appFiles(context: string): (file: string) => boolean {
  const root = packageFolderOf(context);
  // webpack reports real paths unless resolve.symlinks is off.
  const roots = [root, fs.existsSync(root) ? fs.realpathSync(root) : root];
  return (file) => path.isAbsolute(file) && roots.some((folder) => isOwnFile(folder, file));
}

function isOwnFile(root: string, file: string): boolean {
  const relative = path.relative(root, file);
  const segments = relative.split(path.sep);
  return !path.isAbsolute(relative) && segments[0] !== '..' && !segments.includes('node_modules');
}
