import fs from 'node:fs';
import nodePath from 'node:path';
import { micromatch } from '../libraries';
import { toList } from '../objects';
import { relativePath, toSlashes, type PathSystem } from './paths';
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
  return combine(toList(given), (pattern) => {
    if (typeof pattern !== 'string') return (file) => toSlashes(file, path).search(pattern) !== -1;
    const glob = globFromRoot(pattern, root, path);
    const matches = compileGlob(glob);
    // `**` does not cross `..`, yet `**/*.js` is meant for a sibling package too.
    const anywhere = glob.startsWith('**');
    return (file) => {
      const relative = relativePath(root, file, path);
      return matches(anywhere ? relative.replace(/^(?:\.\.\/)+/, '') : relative);
    };
  });
}

/** Matches names that are not paths on disk, such as the keys of a manifest. */
export const createNameMatcher = (globs: string | readonly string[]): Matcher =>
  combine(toList(globs), (glob) => compileGlob(glob as string));

export const globFromRoot = (pattern: string, root: string, path: PathSystem = nodePath): string =>
  (path.isAbsolute(pattern) ? relativePath(root, pattern, path) : toSlashes(pattern, path))
    .replace(/^\.(?:\/|$)/, '')
    .replace(/\/$/, '');

/** The part of a glob before the first segment that has a wildcard. */
export const fixedStartOf = (glob: string): string => glob.replace(/[^/]*[*?[{(!\\].*/, '');

/** The file or folder that a glob starts at is missing, so it can match nothing. */
export function leadsNowhere(pattern: Pattern, root: string): boolean {
  if (typeof pattern !== 'string') return false;
  const glob = globFromRoot(pattern, root);
  const starts = [glob, fixedStartOf(glob)];
  return !starts.some((start) => fs.existsSync(nodePath.resolve(root, start)));
}

function combine(all: readonly Pattern[], compile: (pattern: Pattern) => Matcher): Matcher {
  if (all.length === 0) return () => false;
  const isNegated = (pattern: Pattern): pattern is string =>
    typeof pattern === 'string' && /^!(?!\()/.test(pattern);
  const wanted = all.filter((pattern) => !isNegated(pattern)).map(compile);
  const unwanted = all.filter(isNegated).map((pattern) => compile(pattern.slice(1)));
  return (file) =>
    (wanted.length === 0 || wanted.some((matches) => matches(file))) &&
    !unwanted.some((matches) => matches(file));
}

function compileGlob(glob: string): Matcher {
  if (glob === '**') return () => true;
  if (glob === '') return (name) => !name.startsWith('../');
  // Tried first, as real folders are called `(shop)` and `[id]`.
  const literal = glob.replace(/\/\*\*$/, '');
  const folder = `${literal}/`;
  const isLiterally = (name: string): boolean => name === literal || name.startsWith(folder);
  if (!GLOB_SYNTAX.test(literal)) return isLiterally;
  // `packages/*/pro` may name folders, while `src/*` stays at one level.
  const globs = /[*?][^/]*$/.test(glob) ? [glob] : [glob, `${glob}/**`];
  const matchers = globs.map((one) => micromatch().matcher(one, { dot: true }));
  return (name) => isLiterally(name) || matchers.some((matches) => matches(name));
}
