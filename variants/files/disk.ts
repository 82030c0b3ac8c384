import type { Stats } from 'node:fs';
import path from 'node:path';
import { Files, type Declare, type FileSystem } from '../../shared/files/files';
import { getOrCreate } from '../../shared/objects';

export type Kind = 'file' | 'folder' | 'missing';

/** A name up to its first dot, without the `_` of a Sass partial. */
export const stemOf = (name: string): string => name.replace(/^_/, '').split('.', 1)[0]!;

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ELOOP']);

/** What exists, as of one build or one question. Most paths asked about do not, so one listing answers for a folder. */
export class Disk {
  /** While it is set, it is told each path that an answer depends on. */
  declare: Declare | undefined;
  readonly files: Files;
  readonly realPaths = new Map<string, string>();
  private readonly listings = new Map<string, Set<string>>();
  private readonly stems = new Map<string, Set<string>>();
  private readonly kinds = new Map<string, Kind>();

  constructor(
    readonly fs: FileSystem,
    root: string,
  ) {
    this.files = new Files(fs, root, (kind, file) => this.declare?.(kind, file));
  }

  forget(): void {
    for (const known of [this.listings, this.stems, this.kinds, this.realPaths]) known.clear();
  }

  namesIn(folder: string): Set<string> {
    this.declare?.(this.stat(folder) === 'folder' ? 'folder' : 'missing', folder);
    return this.listingOf(folder);
  }

  /** False only if no name in the folder has that stem. Declares nothing. */
  mayHold(folder: string, stem: string): boolean {
    return getOrCreate(this.stems, folder, () => new Set([...this.listingOf(folder)].map(stemOf))).has(stem);
  }

  /** Links are followed. */
  kindOf(file: string): Kind {
    const name = path.basename(file);
    const kind = name === '' || this.listingOf(path.dirname(file)).has(name) ? this.stat(file) : 'missing';
    if (kind !== 'folder') this.declare?.(kind, file);
    return kind;
  }

  readonly isFile = (file: string): boolean => this.kindOf(file) === 'file';

  read(file: string): Buffer {
    return this.files.readSync(file);
  }

  /** For a path whose parent need not be listed. Declares nothing. */
  stat(file: string): Kind {
    return getOrCreate(this.kinds, file, () => {
      const stats = unlessAbsent<Stats>(() => this.fs.statSync(file));
      return !stats ? 'missing' : stats.isDirectory() ? 'folder' : 'file';
    });
  }

  private listingOf(folder: string): Set<string> {
    return getOrCreate(this.listings, folder, () => {
      // An overlay lacks most folders, and an error for each would cost more than all else here.
      const parent = this.listings.get(path.dirname(folder));
      const isKnownAbsent = parent !== undefined && !parent.has(path.basename(folder));
      return new Set(isKnownAbsent ? [] : unlessAbsent(() => this.fs.readdirSync(folder)));
    });
  }
}

export function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (ABSENT.has((error as NodeJS.ErrnoException).code!)) return undefined;
    throw error;
  }
}
