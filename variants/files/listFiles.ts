import fs from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { relativePath } from '../../shared/files/paths';
import { decodeText } from '../../shared/text/encoding';
import { unlessAbsent } from './disk';

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/** The files and links below `root` that git would not ignore, sorted, without `node_modules`. */
export function listFiles(root: string, skipsFolder?: (folder: string) => boolean): string[] {
  const walk = (folder: string, above: IgnoreFile[]): string[] => {
    const ignoreFiles = [...above, ...readIgnoreFile(folder, '.gitignore')];
    const entries = unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
    return entries
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const { name } = entry;
        const file = path.join(folder, name);
        if (name === '.git' || name === 'node_modules' || isIgnored(file, entry.isDirectory(), ignoreFiles))
          return [];
        if (entry.isDirectory() && skipsFolder?.(file)) return [];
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
    ignoreFilesAbove(root).map((rules) => reincluding(root, rules)),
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
function ignoreFilesAbove(root: string): IgnoreFile[] {
  const found: IgnoreFile[] = [];
  let folder = root;
  while (!fs.existsSync(path.join(folder, '.git'))) {
    if (folder === path.dirname(folder)) return [];
    folder = path.dirname(folder);
    found.unshift(...readIgnoreFile(folder, '.gitignore'));
  }
  return [...readIgnoreFile(folder, '.git/info/exclude'), ...found];
}

const createRules = (): Ignore =>
  ignore({ ignorecase: process.platform !== 'linux', allowRelativePaths: true });

function readIgnoreFile(folder: string, name: string): IgnoreFile[] {
  const file = path.join(folder, name);
  if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return [];
  return [{ folder, rules: createRules().add(decodeText(fs.readFileSync(file)).text.split(/\r\n?|\n/)) }];
}
