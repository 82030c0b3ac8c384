import path from 'node:path';
import { relativePath } from '../../shared/files/paths';
import { LOCK_NAME } from '../../variants';
import { compare, describe } from '../drift/compare';
import { hashOf } from '../drift/content';
import { Lock } from '../drift/lock';
import type { Survey } from './survey';

const REMEDIES = {
  changed: '"variant-loaders drift" shows how.',
  gone: 'Remove this file too, or run "variant-loaders drift --accept" on it.',
  new: 'Run "variant-loaders drift --accept" on this file.',
};

/** Says nothing in a project that has no lock. */
export function checkDrift({ project, findings }: Survey): void {
  const { root, disk } = project;
  let lock: Lock;
  try {
    lock = new Lock(root);
  } catch (error) {
    return findings.addError('error', path.join(root, LOCK_NAME), error);
  }
  if (!lock.exists) return;

  const pairs = compare(project, lock);
  const copies = new Map(pairs.map(({ cover, original }) => [cover, original]));
  for (const pair of pairs) {
    const { cover, original, state } = pair;
    if (state !== 'same')
      findings.add('warning', { file: cover }, `${describe(pair, root)} ${REMEDIES[state]}`);
    // A copy of one original is of use where it covers another.
    if (state === 'gone' || hashOf(disk.read(cover)) !== hashOf(disk.read(original))) copies.delete(cover);
  }
  for (const [cover, original] of copies) {
    const message = `This file equals its original, ${relativePath(root, original)}, and only keeps later changes out. Remove it.`;
    findings.add('warning', { file: cover }, message);
  }
}
