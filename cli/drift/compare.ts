// The originals against the lock.
import { displayPath, relativePath } from '../../shared/files/paths';
import type { Project } from '../project';
import { hashOf } from './content';
import type { Lock } from './lock';
import { findPairs, type Pair } from './pairs';

export interface Comparison extends Pair {
  /** `new` is a pair that the lock lacks. */
  state: 'same' | 'changed' | 'gone' | 'new';
}

export function compare(project: Project, lock: Lock): Comparison[] {
  const { disk } = project;
  const gone = lock.entries().filter(({ cover, original }) => disk.isFile(cover) && !disk.isFile(original));
  const present = findPairs(project).map((pair): Comparison => {
    const hash = lock.hashOf(pair.cover, pair.original);
    return { ...pair, state: !hash ? 'new' : hash === hashOf(disk.read(pair.original)) ? 'same' : 'changed' };
  });
  return [...present, ...gone.map(({ cover, original }): Comparison => ({ cover, original, state: 'gone' }))];
}

const FACTS = {
  same: 'has not changed',
  changed: 'has changed',
  gone: 'is gone',
  new: 'is not in the lock yet',
};

/** With `root`, the original's path is from there, and not from the working directory. */
export const describe = ({ original, state }: Comparison, root?: string): string =>
  `Its original, ${root ? relativePath(root, original) : displayPath(original)}, ${FACTS[state]}.`;
