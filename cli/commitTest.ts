import fs from 'node:fs';
import path from 'node:path';
import { getOrCreate } from '../shared/objects';
import { askGit, topOfRepository } from '../variants';

/** Tells whether git could bring a file back as it is now. Each repository is asked once. */
export function createCommitTest(): (file: string) => boolean {
  const committed = new Map<string, Set<string>>();
  return (given) => {
    const file = fs.realpathSync(given);
    const top = topOfRepository(path.dirname(file));
    return top !== undefined && getOrCreate(committed, top, () => committedFiles(top)).has(file);
  };
}

function committedFiles(top: string): Set<string> {
  const lines = (...args: string[]): string[] | undefined =>
    askGit(top, ...args, '-z')
      ?.toString()
      .split('\0');
  const status = lines('status', '--porcelain', '--no-renames', '--untracked-files=no');
  if (!status) return new Set();
  const changed = new Set(status.map((line) => line.slice(3)));
  // Any other letter marks a file whose edits `git status` was told to overlook.
  const tracked = (lines('ls-files', '-v') ?? []).flatMap((line) => (line[0] === 'H' ? line.slice(2) : []));
  return new Set(tracked.filter((name) => !changed.has(name)).map((name) => path.join(top, name)));
}
