// Next.js compiles in other processes. They tell the one that finishes the build through files in a temporary folder.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import { crypto } from '../../shared/libraries';
import { OwnFolder } from '../../shared/write';
import { unlessAbsent } from '../../variants/files/disk';
import type { Part, Trace } from './traces';

export interface Entry {
  trace?: Trace;
  /** Of the variant that `trace` is from. */
  key?: string;
  part?: Partial<Part>;
  /** A webpack compiler that has the variant has started. */
  compiler?: string;
}

/** Names a folder for this process and its children. False if a parent has done so. */
export function startJournal(): boolean {
  if (process.env.VARIANT_LOADERS_JOURNAL) return false;
  process.env.VARIANT_LOADERS_JOURNAL = path.join(os.tmpdir(), `variant-next-${crypto().randomUUID()}`);
  return true;
}

/** Turbopack sees that a loader reads the variable, so it runs that loader in each build, however warm its cache is. */
export function addToJournal(entry: Entry): void {
  const folder = process.env.VARIANT_LOADERS_JOURNAL;
  if (!folder) return;
  const journal = new OwnFolder(folder);
  journal.makeFolder('.', 0o700);
  journal.append(`${process.pid}-${threadId}`, `${JSON.stringify(entry)}\n`);
}

/** From a warm cache, Turbopack first runs loaders again as the build before had them, and then discards their results. */
export const tracesIn = (journal: Entry[], variantKey: string): Trace[] =>
  journal.flatMap(({ trace, key }) => (trace && key === variantKey ? trace : []));

/** Gives the entries, and deletes them. */
export function takeJournal(): Entry[] {
  const folder = process.env.VARIANT_LOADERS_JOURNAL;
  const names = folder && unlessAbsent(() => fs.readdirSync(folder));
  if (!names) return [];
  // What follows the last line end is empty, or was cut off.
  const lines = names.flatMap((name) =>
    fs.readFileSync(path.join(folder, name), 'utf8').split('\n').slice(0, -1),
  );
  new OwnFolder(folder).remove('.');
  return [...new Set(lines)].sort().map((line) => JSON.parse(line) as Entry);
}
