// A folder is built in a temporary one beside its place, and then renamed.
import fs from 'node:fs';
import path from 'node:path';
import { messageOf, VariantError } from '../errors';
import { digestOf } from '../files/fingerprint';
import { displayPath, isWithin } from '../files/paths';
import { commit, create, realPathOf, removeEmptyFolders, stage, type Content } from './content';
import { withSignalsHeld } from './signals';
import { isTemporary, leftoversIn, removeTemporary, temporaryIn } from './temporary';

/** `name` is the path from the top of the folder. */
export type NamedContent = { name: string } & Content;

export interface FolderOptions {
  /**
   * A file of ours, outside the folder, that remembers what was put there. With it, a later call replaces the folder,
   * provided that nobody has added to it or edited it. Without it, the folder must be new or empty.
   */
  record?: string;
  /** Ends the message for a folder that is in the way. */
  remedy: string;
}

/** For each file below a folder, a digest and then its name. */
type Listing = string[];

/** What a file manager leaves in any folder that it shows. */
const LITTER = /^(?:\.DS_Store|Thumbs\.db)$/;
const MOVING = 'moving.json';

/** Throws unless `writeFolder` may write there. It lets a command refuse before it does its work. */
export function requireWritableFolder(folder: string, { record, remedy }: FolderOptions): void {
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  if (!stats) return;
  const refuse = (fault: string): never => {
    throw new VariantError(`${displayPath(folder)} ${fault}. ${remedy}`);
  };
  if (!stats.isDirectory()) refuse('is not a folder');
  for (const leftover of leftoversIn(folder)) undoFilling(path.resolve(folder), leftover);
  if (!record) return void (fs.readdirSync(folder).every(isTemporary) || refuse('is not empty'));
  const ours = new Set(readListing(record));
  const other = list(folder).find((entry) => !ours.has(entry));
  if (other) refuse(`holds ${nameIn(other)}, which was added or changed by something else`);
}

/** Puts a folder in place whole, or leaves all as it was. */
export function writeFolder(
  given: string,
  files: Iterable<NamedContent>,
  options: FolderOptions,
): Promise<void> {
  requireWritableFolder(given, options);
  const folder = realPathOf(path.resolve(given));
  const parent = path.dirname(folder);
  const isFilled = mustStay(folder);
  const temporary = temporaryIn(isFilled ? folder : parent);
  const fresh = path.join(temporary, 'new');
  return withSignalsHeld(async (checkpoint) => {
    let firstMade: string | undefined;
    try {
      firstMade = fs.mkdirSync(parent, { recursive: true });
      if (!isFilled) leftoversIn(parent).forEach(removeTemporary);
      fs.mkdirSync(fresh, { recursive: true });
      // If this run is killed, the next must not take these files for sources.
      create(path.join(temporary, '.gitignore'), { content: '*\n' });
      await createAll(fresh, files, checkpoint);
      requireWritableFolder(given, options);
      const { record } = options;
      const [old, listing] = record ? [list(folder), list(fresh)] : [[], []];
      // Until the folder is in place, the record must hold for both.
      if (record) writeListing(record, [...old, ...listing]);
      if (isFilled) fill(folder, temporary, old);
      else swap(folder, temporary, record !== undefined);
      removeTemporary(temporary);
    } catch (error) {
      if (isFilled) undoFilling(folder, temporary);
      else removeTemporary(temporary);
      if (firstMade) removeEmptyFolders(parent, path.dirname(firstMade));
      if (error instanceof VariantError) throw error;
      throw new VariantError(
        `Writing ${displayPath(given)} failed (${messageOf(error)}), and what was written is removed.`,
      );
    }
  });
}

async function createAll(
  folder: string,
  files: Iterable<NamedContent>,
  checkpoint: () => Promise<void>,
): Promise<void> {
  const made = new Set([folder]);
  const links: [string, Content][] = [];
  let count = 0;
  for (const what of files) {
    const file = path.join(folder, what.name);
    if (!isWithin(folder, file)) throw new Error(`${what.name} is outside the folder`);
    const parent = path.dirname(file);
    if (!made.has(parent)) fs.mkdirSync(parent, { recursive: true });
    made.add(parent);
    // Links come last, so that nothing is written through one.
    if ('linkTo' in what) links.push([file, what]);
    else create(file, what);
    if (++count % 32 === 0) await checkpoint();
  }
  for (const [file, what] of links) create(file, what);
  await checkpoint();
}

/** A mount cannot be renamed, nor can a folder in one that is read-only. A shell would be left in a deleted folder. */
function mustStay(folder: string): boolean {
  if (!fs.existsSync(folder)) return false;
  if (isWithin(folder, process.cwd())) return true;
  // Only a move tells a folder that is mounted from the same disk.
  const [inside, outside] = [temporaryIn(folder), temporaryIn(path.dirname(folder))];
  try {
    fs.mkdirSync(inside);
    fs.renameSync(inside, outside);
    return false;
  } catch {
    return true;
  } finally {
    [inside, outside].forEach(removeTemporary);
  }
}

function swap(folder: string, temporary: string, mayHoldFiles: boolean): void {
  const [fresh, old] = [path.join(temporary, 'new'), path.join(temporary, 'old')];
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  if (!stats) return fs.renameSync(fresh, folder);
  fs.chmodSync(fresh, stats.mode);
  if (mayHoldFiles) fs.renameSync(folder, old);
  else fs.rmdirSync(folder);
  try {
    fs.renameSync(fresh, folder);
  } catch (error) {
    if (mayHoldFiles) fs.renameSync(old, folder);
    else fs.mkdirSync(folder, { mode: stats.mode });
    throw error;
  }
}

/** Moves the entries in one by one. A list of them lets this run or the next take them out again. */
function fill(folder: string, temporary: string, old: Listing): void {
  const fresh = path.join(temporary, 'new');
  removeListed(folder, old);
  writeListing(path.join(temporary, MOVING), list(fresh));
  for (const name of fs.readdirSync(fresh)) fs.renameSync(path.join(fresh, name), path.join(folder, name));
  fs.rmSync(path.join(temporary, MOVING));
}

function undoFilling(folder: string, temporary: string): void {
  const moving = new Set(readListing(path.join(temporary, MOVING)));
  if (moving.size > 0)
    removeListed(
      folder,
      list(folder).filter((entry) => moving.has(entry)),
    );
  removeTemporary(temporary);
}

function removeListed(folder: string, listing: Listing): void {
  for (const file of listing.map((entry) => path.join(folder, nameIn(entry)))) {
    fs.rmSync(file);
    removeEmptyFolders(path.dirname(file), folder);
  }
}

function list(folder: string, prefix = ''): Listing {
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const [file, name] = [path.join(folder, entry.name), prefix + entry.name];
    if (isTemporary(entry.name) || LITTER.test(entry.name)) return [];
    if (entry.isDirectory()) return list(file, `${name}/`);
    const content = entry.isFile()
      ? fs.readFileSync(file)
      : entry.isSymbolicLink()
        ? fs.readlinkSync(file)
        : '';
    return `${digestOf(content)} ${name}`;
  });
}

const nameIn = (entry: string): string => entry.slice(entry.indexOf(' ') + 1);

function readListing(file: string): Listing {
  try {
    const listing: unknown = JSON.parse(fs.readFileSync(file, 'utf8'));
    return Array.isArray(listing) ? (listing as Listing) : [];
  } catch {
    return [];
  }
}

function writeListing(file: string, listing: Listing): void {
  commit(stage(file, { content: JSON.stringify(listing) }), file);
}
