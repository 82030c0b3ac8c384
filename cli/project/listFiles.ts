import fs from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { relativePath } from '../../shared/paths';
import { decodeText } from '../../shared/text';
import type { Disk } from './disk';

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/** The files and links below `root` that git would not ignore, sorted, without `node_modules`. */
export function listFiles(root: string, disk: Disk): string[] {
  const walk = (folder: string, above: IgnoreFile[]): string[] => {
    const ignoreFiles = [...above, ...readIgnoreFile(folder, '.gitignore', disk)];
    const entries = disk.entriesOf(path.join(folder, path.sep));
    return [...entries.keys()].sort().flatMap((name) => {
      const entry = entries.get(name)!;
      const file = path.join(folder, name);
      if (name === '.git' || name === 'node_modules' || isIgnored(file, entry.isDirectory(), ignoreFiles))
        return [];
      if (entry.isDirectory())
        return walk(
          file,
          ignoreFiles.map((rules) => reincluding(file, rules)),
        );
      return entry.isFile() || entry.isSymbolicLink() ? file : [];
    });
  };
  return walk(
    root,
    ignoreFilesAbove(root, disk).map((rules) => reincluding(root, rules)),
  );
}

/** The nearest file that has a word on it decides. */
function isIgnored(file: string, isFolder: boolean, ignoreFiles: IgnoreFile[]): boolean {
  for (const { folder, rules } of ignoreFiles.toReversed()) {
    const { ignored, unignored } = rules.test(relativePath(folder, file) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** For a folder that is listed although these rules ignore it, which would hide all that it holds. */
function reincluding(listed: string, { folder, rules }: IgnoreFile): IgnoreFile {
  const name = relativePath(folder, listed);
  if (name === '' || !rules.ignores(`${name}/`)) return { folder, rules };
  const parts = name.replace(/[\\*?[\]]/g, '\\$&').split('/');
  const exceptions = parts.map((_, index) => `!/${parts.slice(0, index + 1).join('/')}/`);
  return { folder, rules: createRules().add(rules).add(exceptions) };
}

/** From the top of the repository down; none outside a repository. */
function ignoreFilesAbove(root: string, disk: Disk): IgnoreFile[] {
  const found: IgnoreFile[] = [];
  let folder = root;
  while (!fs.existsSync(path.join(folder, '.git'))) {
    if (folder === path.dirname(folder)) return [];
    folder = path.dirname(folder);
    found.unshift(...readIgnoreFile(folder, '.gitignore', disk));
  }
  return [...readIgnoreFile(folder, '.git/info/exclude', disk), ...found];
}

const createRules = (): Ignore =>
  ignore({ ignorecase: process.platform !== 'linux', allowRelativePaths: true });

function readIgnoreFile(folder: string, name: string, disk: Disk): IgnoreFile[] {
  const file = path.join(folder, name);
  if (!disk.isFile(file)) return [];
  return [{ folder, rules: createRules().add(decodeText(disk.read(file)).text.split(/\r\n?|\n/)) }];
}
