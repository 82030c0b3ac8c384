import fs from 'node:fs';
import path from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { isWithin, relativePath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { isTemporary } from '../../shared/write';
import { decodeText } from '../../shared/text/encoding';
import { Repository } from './askGit';
import { unlessAbsent } from './disk';

/** Where `run` keeps each variant's tree. */
export const TREES_FOLDER = '.variants';

const NO_SOURCES = new Set(['.git', 'node_modules', TREES_FOLDER]);

/** For a file's or a folder's own name. */
export const isSourceName = (name: string): boolean => !NO_SOURCES.has(name) && !isTemporary(name);

interface IgnoreFile {
  folder: string;
  rules: Ignore;
}

/**
 * The files and links below `root` that the project's own ignore files leave, sorted, without `node_modules`.
 * A folder that cannot be read is listed itself. It starts no process.
 */
export const listFiles = (root: string, skipsFolder?: (folder: string) => boolean): string[] =>
  listUnder(root, ignoreFilesAbove(root), skipsFolder);

/**
 * As `listFiles`, without what git ignores for this user alone, such as `core.excludesFile`, and with each tracked file,
 * whoever ignores it. It asks git; listings of one moment may share the answers in `repositories`.
 */
export function listSharedFiles(root: string, repositories = new Map<string, Repository>()): string[] {
  if (!fs.existsSync(root)) return [];
  const top = topOfRepository(root);
  const repository = getOrCreate(repositories, top ?? '', () => new Repository(top ?? root));
  const personal = repository.ignoreFiles().flatMap((file) => readIgnoreFile(top ?? root, file));
  const ignored = new Set<string>();
  const files = listUnder(root, [...personal, ...ignoreFilesAbove(root)], undefined, ignored);
  if (top === undefined || ignored.size === 0) return files;
  const isWronglyLeftOut = (file: string): boolean => {
    for (let part = file; part.length > root.length; part = path.dirname(part)) {
      if (NO_SOURCES.has(path.basename(part))) return false;
      if (ignored.has(part)) return unlessAbsent(() => fs.lstatSync(file))?.isDirectory() === false;
    }
    return false;
  };
  const tracked = repository.trackedFiles().filter((file) => isWithin(root, file) && isWronglyLeftOut(file));
  return tracked.length === 0 ? files : [...new Set([...files, ...tracked])].sort();
}

/** Whether the project's ignore files hold any of these paths, which lie in one folder and need not exist. */
export function isIgnoredPath(root: string, paths: string[]): boolean {
  const ignoreFiles = ignoreFilesAbove(root).map((rules) => reincluding(root, rules));
  const folders: string[] = [];
  for (let folder = path.dirname(paths[0]!); isWithin(root, folder); folder = path.dirname(folder)) {
    folders.unshift(folder);
    if (folder === root) break;
  }
  if (folders.length === 0) return false;
  ignoreFiles.push(...folders.flatMap((folder) => readIgnoreFile(folder, '.gitignore')));
  return paths.some((file) => isIgnored(file.replace(/\/$/, ''), file.endsWith('/'), ignoreFiles));
}

function listUnder(
  root: string,
  outer: IgnoreFile[],
  skipsFolder?: (folder: string) => boolean,
  ignored?: Set<string>,
): string[] {
  const walk = (folder: string, above: IgnoreFile[]): string[] => {
    const ignoreFiles = [...above, ...readIgnoreFile(folder, '.gitignore')];
    const entries = unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true }));
    if (!entries) return fs.existsSync(folder) && folder !== root ? [folder] : [];
    const prefix = path.join(folder, path.sep);
    return entries
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const { name } = entry;
        const file = prefix + name;
        if (!isSourceName(name)) return [];
        if (isIgnored(file, entry.isDirectory(), ignoreFiles)) {
          ignored?.add(file);
          return [];
        }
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
    outer.map((rules) => reincluding(root, rules)),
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

export function topOfRepository(folder: string): string | undefined {
  if (fs.existsSync(path.join(folder, '.git'))) return folder;
  return folder === path.dirname(folder) ? undefined : topOfRepository(path.dirname(folder));
}

/** From the top of the repository down; none outside a repository. */
function ignoreFilesAbove(root: string): IgnoreFile[] {
  const top = topOfRepository(root);
  if (top === undefined) return [];
  const found: IgnoreFile[] = [];
  for (let folder = root; folder !== top;) {
    folder = path.dirname(folder);
    found.unshift(...readIgnoreFile(folder, '.gitignore'));
  }
  return [...readIgnoreFile(top, '.git/info/exclude'), ...found];
}

const createRules = (): Ignore =>
  ignore({ ignorecase: process.platform !== 'linux', allowRelativePaths: true });

function readIgnoreFile(folder: string, name: string): IgnoreFile[] {
  const file = path.resolve(folder, name);
  if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return [];
  return [{ folder, rules: createRules().add(decodeText(fs.readFileSync(file)).text.split(/\r\n?|\n/)) }];
}
