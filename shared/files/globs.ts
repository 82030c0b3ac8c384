import fs from 'node:fs';
import nodePath from 'node:path';
import { micromatch } from '../libraries';
import { getOrCreate, toList } from '../objects';
import { relativePath, toSlashes, type PathSystem } from './paths';
import { PrefixIndex } from './prefixIndex';
import { searchDisk } from './searchDisk';
import { either, nonEmptyString, oneOrMany, regExp, type Schema } from '../options/schemaBuilder';

/** A glob, file or folder from the context; or a RegExp, tested on the absolute path with `/`. */
export type Pattern = string | RegExp;
export type Matcher = (file: string) => boolean;

export interface FilterOptions {
  /** Only these files are handled. Default: all. */
  include?: Pattern | Pattern[];
  /** These files are left alone. */
  exclude?: Pattern | Pattern[];
}

export const patterns: Schema<Pattern | Pattern[]> = oneOrMany(either(nonEmptyString, regExp));

export const filterProperties: Record<keyof FilterOptions, [typeof patterns, string]> = {
  include: [patterns, 'Globs, from the context, of the only files to handle.'],
  exclude: [patterns, 'Globs, from the context, of files to leave alone.'],
};

const GLOB_SYNTAX = /[*?[\]{}()\\]/;
const GROUP = /(?<!\\)(?:\[\[[^\]/]*\]\]|\[[^\]/]*\]|\([^()/]*\))/g;

export function createFilter({ include, exclude }: FilterOptions, root: string, path?: PathSystem): Matcher {
  const isIncluded = toList(include).length > 0 ? createMatcher(include, root, path) : () => true;
  const isExcluded = createMatcher(exclude, root, path);
  return (file) => isIncluded(file) && !isExcluded(file);
}

/** Matches absolute paths. A pattern that starts with `!` takes files away from the others. */
export function createMatcher(
  given: Pattern | readonly Pattern[] | undefined,
  root: string,
  path: PathSystem = nodePath,
): Matcher {
  return combine(toList(given), (some) => {
    const find = indexPatterns(
      some.map((pattern) => [pattern, pattern]),
      root,
      path,
    );
    return (file) => find(file).length > 0;
  });
}

/** Gives the values whose pattern matches an absolute path, in their order. Most patterns are never tried on a path. */
export function indexPatterns<T>(
  entries: readonly (readonly [Pattern, T])[],
  root: string,
  path: PathSystem = nodePath,
): (file: string) => T[] {
  if (entries.length === 0) return () => [];
  const index = new PrefixIndex<{ place: number; matches(name: string, file: string): boolean }>();
  for (const [place, [pattern]] of entries.entries()) {
    if (typeof pattern !== 'string') {
      index.add('', { place, matches: (_, file) => toSlashes(file, path).search(pattern) !== -1 });
    } else if (isNegated(pattern)) {
      const matches = createMatcher(pattern, root, path);
      index.add('', { place, matches: (_, file) => matches(file) });
    } else {
      const glob = globFromRoot(pattern, root, path);
      const matches = compileGlob(glob);
      // `**` does not cross `..`, yet `**/*.js` is meant for a sibling package too.
      const anywhere: Matcher = (name) => matches(name.replace(/^(?:\.\.\/)+/, ''));
      index.add(glob.replace(/\/?[!+@]?[*?[\]{}()\\][^]*/, ''), {
        place,
        matches: glob.startsWith('**') ? anywhere : matches,
      });
    }
  }
  return (file) => {
    const name = relativePath(root, file, path);
    return index
      .find(name)
      .filter((entry) => entry.matches(name, file))
      .sort((a, b) => a.place - b.place)
      .map(({ place }) => entries[place]![1]);
  };
}

/** Matches names that are not paths on disk, such as the keys of a manifest. */
export const createNameMatcher = (globs: string | readonly string[]): Matcher =>
  combine(toList(globs), (some) => {
    const matchers = (some as string[]).map(compileGlob);
    return (name) => matchers.some((matches) => matches(name));
  });

export const globFromRoot = (pattern: string, root: string, path: PathSystem = nodePath): string =>
  (path.isAbsolute(pattern) ? relativePath(root, pattern, path) : toSlashes(pattern, path))
    .replace(/^\.(?:\/|$)/, '')
    .replace(/\/$/, '');

/** The part of a glob before the first segment that has a wildcard. */
export const fixedStartOf = (glob: string): string => glob.replace(/[^/]*[*?[{(!\\].*/, '');

/** A glob that matches nothing on the disk. What a RegExp or an exception is meant for cannot be told. */
export function leadsNowhere(pattern: Pattern, root: string): boolean {
  if (typeof pattern !== 'string' || isNegated(pattern)) return false;
  const glob = globFromRoot(pattern, root);
  if (fs.existsSync(nodePath.resolve(root, glob.replace(/\/\*\*$/, '')))) return false;
  const starts = [nodePath.resolve(root, fixedStartOf(glob))];
  // A workspace installs its packages at the top.
  for (let folder = root; glob.startsWith('**') && folder !== nodePath.dirname(folder);) {
    folder = nodePath.dirname(folder);
    starts.push(nodePath.join(folder, 'node_modules'));
  }
  const matches = createMatcher(pattern, root);
  return !starts.some((start) => searchDisk(start, matches, glob.includes('node_modules')));
}

export const isNegated = (pattern: Pattern): boolean =>
  typeof pattern === 'string' && /^!(?!\()/.test(pattern);

function combine(all: readonly Pattern[], compile: (some: Pattern[]) => Matcher): Matcher {
  if (all.length === 0) return () => false;
  const wanted = all.filter((pattern) => !isNegated(pattern));
  const isWanted = wanted.length > 0 ? compile(wanted) : () => true;
  const isUnwanted = compile(all.filter(isNegated).map((pattern) => (pattern as string).slice(1)));
  return (file) => isWanted(file) && !isUnwanted(file);
}

function compileGlob(glob: string): Matcher {
  if (glob === '**') return () => true;
  if (glob === '') return (name) => !name.startsWith('../');
  // Tried first, as real folders are called `(shop)` and `[id]`.
  const literal = glob.replace(/\/\*\*$/, '');
  const folder = `${literal}/`;
  const isLiterally = (name: string): boolean => name === literal || name.startsWith(folder);
  if (!GLOB_SYNTAX.test(literal)) return isLiterally;
  const groups = glob.match(GROUP) ?? [];
  const compiled = new Map<string, Matcher>();
  const fits = (reading: string, name: string): boolean =>
    getOrCreate(compiled, reading, () => compileWildcards(reading))(name);
  // `app/(shop)/**/*.[jt]s`: a group that the name holds letter for letter may stand for itself.
  const readingFor = (name: string): string =>
    glob.replace(GROUP, (group) =>
      name.includes(group) ? group.replace(/[[\](){}|+@!?*]/g, '\\$&') : group,
    );
  return (name) =>
    isLiterally(name) ||
    fits(glob, name) ||
    (groups.some((group) => name.includes(group)) && fits(readingFor(name), name));
}

function compileWildcards(glob: string): Matcher {
  // `packages/*/pro` may name folders, while `src/*` stays at one level.
  const globs = /[*?][^/]*$/.test(glob) ? [glob] : [glob, `${glob}/**`];
  const matchers = globs.map((one) => micromatch().matcher(one, { dot: true }));
  return (name) => matchers.some((matches) => matches(name));
}
