import fs from 'node:fs';
import path from 'node:path';

export interface LinkOptions {
  /** webpack's `resolve.symlinks`: files are known by their real paths. Default: true. */
  symlinks?: boolean;
}

/** The path as webpack would name it. Links are followed as far as the path exists. */
export function canonicalPath(file: string, { symlinks = true }: LinkOptions = {}): string {
  if (!symlinks) return file;
  if (fs.existsSync(file)) return fs.realpathSync(file);
  const parent = path.dirname(file);
  return parent === file ? file : path.join(canonicalPath(parent), path.basename(file));
}

export const isPathRequest = (name: string): boolean =>
  /^\.\.?(?:[\\/]|$)/.test(name) || path.isAbsolute(name);

/** A path from `root`, else a folder of a package, whatever its `exports` say. If neither exists, the first. */
export function locateFolder(name: string, root: string, links?: LinkOptions): string {
  const local = path.resolve(root, name);
  const places = [local];
  for (let folder = root; !isPathRequest(name); folder = path.dirname(folder)) {
    places.push(path.resolve(folder, 'node_modules', name));
    if (folder === path.dirname(folder)) break;
  }
  return canonicalPath(places.find((place) => fs.existsSync(place)) ?? local, links);
}
