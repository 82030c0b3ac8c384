import fs from 'node:fs';
import path from 'node:path';
import {
  createMatcher,
  fixedStartOf,
  globFromRoot,
  type Matcher,
  type Pattern,
} from '../../shared/files/globs';
import { isWithin } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { Disk, unlessAbsent } from '../files/disk';
import { withoutVirtualFolder } from '../files/virtualPaths';

/** What has been found at each place, for the variants of one config to share. */
const linksByOwner = new WeakMap<object, Map<string, Link[]>>();

interface Link {
  path: string;
  real: string;
}

/** A bundler may know a file by a link or by its real path, and a pattern may name either. Both match. */
export function createForbiddenMatcher(
  patterns: readonly Pattern[],
  root: string,
  owner: object = patterns,
): Matcher {
  if (patterns.length === 0) return () => false;
  const matches = createMatcher(patterns, root);
  const found = getOrCreate(linksByOwner, owner, () => new Map<string, Link[]>());
  const links = lazy(() =>
    [...new Set(patterns.map((pattern) => startOf(pattern, root)))].flatMap((start) =>
      getOrCreate(found, start, () => linksAt(start)),
    ),
  );
  const realFolders = new Map<string, string>();
  const disk = new Disk(fs, root);
  const realPathOf = (given: string): string => {
    const file = disk.ownSpellingOf(given);
    const folder = path.dirname(file);
    if (!realFolders.has(folder)) realFolders.set(folder, realOf(folder) ?? folder);
    return realFolders.get(folder) + file.slice(folder.length);
  };
  const isForbidden: Matcher = (file) => {
    if (matches(file)) return true;
    const real = realPathOf(withoutVirtualFolder(file));
    const throughLink = (link: Link): boolean =>
      isWithin(link.real, real) && matches(link.path + real.slice(link.real.length));
    return (real !== file && matches(real)) || links().some(throughLink);
  };
  const known = new Map<string, boolean>();
  return (file) => getOrCreate(known, file, () => isForbidden(file));
}

const realOf = (file: string): string | undefined => unlessAbsent(() => fs.realpathSync.native(file));

/** Where a pattern can lead through a link. One that may match anywhere is most often meant for a package. */
function startOf(pattern: Pattern, root: string): string {
  const start = typeof pattern === 'string' ? fixedStartOf(globFromRoot(pattern, root)) : '';
  return path.resolve(
    root,
    start === '' && String(pattern).includes('node_modules') ? 'node_modules' : start,
  );
}

/** The path if it leads through a link, and the links in it: packages and scopes, but not all that they hold. */
function linksAt(start: string): Link[] {
  const real = realOf(start);
  if (real === undefined) return [];
  const entries = unlessAbsent(() => fs.readdirSync(start, { withFileTypes: true })) ?? [];
  const inside = entries.flatMap((entry): Link[] => {
    const file = path.join(start, entry.name);
    if (entry.isDirectory() && entry.name.startsWith('@')) return linksAt(file);
    const target = entry.isSymbolicLink() && realOf(file);
    return target ? [{ path: file, real: target }] : [];
  });
  return real === start ? inside : [{ path: start, real }, ...inside];
}
