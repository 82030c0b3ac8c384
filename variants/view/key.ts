import path from 'node:path';
import { digestOf, fingerprintOf } from '../../shared/files/fingerprint';
import { loadOwnFile } from '../../shared/libraries';
import type { Variant } from '../config/resolveVariant';

/** Stands for a variant's settings and for the release that applies them. Safe in a file's name. */
export function keyOf(variant: Variant): string {
  const { version } = loadOwnFile<{ version: string }>(path.join(__dirname, '../../../package.json'));
  const digest = digestOf([version, fingerprintOf(variant), ...functionSourcesIn(variant)].join('\0'));
  return Buffer.from(digest, 'base64').toString('hex', 0, 10);
}

function functionSourcesIn(settings: object): string[] {
  const values = new Set<unknown>([settings]);
  for (const value of values) {
    if (typeof value === 'object' && value !== null)
      for (const inner of Object.values(value)) values.add(inner);
  }
  return [...values].filter((value) => typeof value === 'function').map(String);
}
