// Next.js compiles in other processes. They tell the one that finishes the build through files in a temporary folder.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { threadId } from 'node:worker_threads';
import { crypto } from '../../shared/libraries';
import { OwnFolder } from '../../shared/write';
import { unlessAbsent, type Effect, type FileRecord, type VariantReport } from '../../variants';

/** What the variant did to one file that Turbopack loaded, and to its imports. */
export interface Load extends Pick<FileRecord, 'notes'> {
  /** After overlays and swaps. */
  file: string;
  /** The variant's. From a warm cache, Turbopack first runs loaders as the build before had them, and discards the results. */
  key: string;
  effects: Effect[];
  limited: [limit: number, name: string][];
}

/** An empty one says that a webpack compiler with the variant has started. */
export interface Entry {
  load?: Load;
  /** What matched nothing in one webpack compiler. */
  unused?: string[];
  report?: VariantReport;
  /** A file that was read from the disk while pages were rendered. */
  read?: string;
}

export const createLoad = (file: string, key: string): Load => ({
  file,
  key,
  notes: [],
  effects: [],
  limited: [],
});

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
