// Seeks `forbid.text` in the files of a tree that are not ours. Ours were searched before they were written.
import fs from 'node:fs';
import path from 'node:path';
import { unlessAbsent } from '../files/disk';
import type { View } from '../view';
import { forbiddenTextIn } from './inspect';
import type { Problem } from './problems';
import { stampOf } from './stamps';

export interface Search {
  folder: string;
  /** For a file's or a folder's name from the top of the tree. */
  skips: (name: string) => boolean;
  /** What the last search gave. */
  searched: Record<string, string>;
  moment: keyof typeof REMEDIES;
}

const REMEDIES = {
  before: 'It is no part of the variant, so delete it.',
  after: 'Find where the command takes that text from. If an earlier run wrote the file, delete it.',
};

/** Marks the stamp of a file that has forbidden text. */
const FOUND = 'found ';

/** A file that failed the last run does not stop the next from starting, as that may write it anew. */
export function searchTree(
  view: View,
  { folder, skips, searched, moment }: Search,
): Pick<Search, 'searched'> & { problems: Problem[] } {
  const problems: Problem[] = [];
  const stamps = new Map<string, string>();
  const search = (name: string): string => {
    const file = path.join(folder, name);
    const stamp = stampOf(file);
    if (searched[name] === stamp || (moment === 'before' && searched[name] === FOUND + stamp))
      return searched[name];
    const found = forbiddenTextIn(unlessAbsent(() => fs.readFileSync(file)) ?? Buffer.alloc(0), name, view);
    for (const text of found) {
      const message = `This file holds ${JSON.stringify(text)}, which is forbidden. ${REMEDIES[moment]}`;
      problems.push({ severity: 'error', file, message, variant: view.name });
    }
    return found.length === 0 ? stamp : moment === 'after' ? FOUND + stamp : '';
  };
  const walk = (prefix: string): void => {
    for (const entry of unlessAbsent(() =>
      fs.readdirSync(path.join(folder, prefix), { withFileTypes: true }),
    ) ?? []) {
      const name = prefix + entry.name;
      if (skips(name)) continue;
      if (entry.isDirectory()) walk(`${name}/`);
      else if (entry.isFile()) stamps.set(name, search(name));
    }
  };
  if (view.variant.forbid?.text?.length) walk('');
  return { problems, searched: Object.fromEntries(stamps) };
}
