import type { Stats } from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { Files, withoutStacks, isSameEntry, type Declare, type FileSystem } from '../../shared/files/files';
import { describeObstacle, isDenied } from '../../shared/files/obstacle';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';

export type Kind = 'file' | 'folder' | 'missing';

/** A name up to its first dot, without the `_` of a Sass partial. */
export function stemOf(name: string): string {
  const dot = name.indexOf('.');
  return name.slice(name.startsWith('_') ? 1 : 0, dot < 0 ? undefined : dot);
}

const isAbsent = (error: unknown): boolean =>
  ['ENOENT', 'ENOTDIR', 'ELOOP'].includes((error as NodeJS.ErrnoException).code!);

/** The listing of a folder that may not be listed. Its files may still be open to those who know their names. */
const CLOSED = new Set<string>();

/** What exists, as of one build or one question. Most paths asked about do not, so one listing answers for a folder. */
export class Disk {
  /** While it is set, it is told each path that an answer depends on. */
  declare: Declare | undefined;
  readonly files: Files;
  readonly realPaths = new Map<string, string>();
  private readonly listings = new Map<string, Set<string>>();
  private readonly stems = new Map<string, Map<string, string[]>>();
  private readonly kinds = new Map<string, Kind>();
  private readonly folderStats = new Map<string, Stats>();
  private readonly obstacles = new Map<string, string>();

  constructor(
    readonly fs: FileSystem,
    private readonly root: string,
  ) {
    this.files = new Files(fs, root, (kind, file) => this.declare?.(kind, file));
  }

  forget(): void {
    for (const known of [
      this.listings,
      this.stems,
      this.kinds,
      this.folderStats,
      this.obstacles,
      this.realPaths,
    ])
      known.clear();
  }

  /** None in a link to a folder that holds it, so that every walk ends. */
  namesIn(folder: string): Set<string> {
    const isFolder = this.stat(folder) === 'folder';
    this.declare?.(isFolder ? 'folder' : 'missing', folder);
    return isFolder && this.holdsItself(folder) ? new Set() : this.listingOf(folder);
  }

  /** False only if the folder has no name of that stem that `fits`. Declares nothing. */
  mayHold(folder: string, stem: string, fits: (name: string) => boolean = () => true): boolean {
    const names = this.listingOf(folder);
    const byStem = getOrCreate(this.stems, folder, () => {
      const all = new Map<string, string[]>();
      for (const name of names) getOrCreate(all, stemOf(name), () => []).push(name);
      return all;
    });
    return names === CLOSED || (byStem.get(stem)?.some(fits) ?? false);
  }

  /** Links are followed. */
  kindOf(file: string): Kind {
    const name = path.basename(file);
    const kind = name === '' || this.mayExist(file) ? this.stat(file) : 'missing';
    if (kind !== 'folder') this.declare?.(kind, file);
    return kind;
  }

  /** Where the disk ignores letter case, a bundler finds `./Licence`, and keeps that spelling. Rules know the file's own. */
  ownSpellingOf(file: string): string {
    const folder = path.dirname(file);
    if (folder === file || file === this.root || !this.ignoresCase()) return file;
    const [parent, name] = [this.ownSpellingOf(folder), path.basename(file)];
    const names = this.listingOf(parent);
    const own = names.has(name) ? name : [...names].find((one) => one.toLowerCase() === name.toLowerCase());
    return path.join(parent, own ?? name);
  }

  private readonly ignoresCase = lazy(() => {
    const [lower, upper] = [this.root.toLowerCase(), this.root.toUpperCase()];
    return lower !== upper && this.stat(lower) === 'folder' && this.stat(upper) === 'folder';
  });

  readonly isFile = (file: string): boolean => this.kindOf(file) === 'file';

  /**
   * What keeps a path from being seen, if anything: a dangling link, a loop of links or a closed folder, at `top` or
   * below it. Declares nothing.
   */
  obstacleAt(file: string, top: string): string | undefined {
    const find = (): string => {
      const above = file.length > top.length && this.obstacleAt(path.dirname(file), top);
      const isSuspect = this.mayExist(file) && this.stat(file) === 'missing';
      return above || (isSuspect && describeObstacle(file, this.root)) || '';
    };
    return getOrCreate(this.obstacles, file, find) || undefined;
  }

  /** For a file or folder that the variant needs. Throws if it is a broken link, or cannot be reached or listed. */
  requireOpen(file: string): void {
    const obstacle = this.whyClosed(file);
    if (obstacle) throw new VariantError(obstacle);
  }

  whyClosed(file: string): string | undefined {
    const kind = this.stat(file);
    const isOpen = kind === 'file' || (kind === 'folder' && this.listingOf(file) !== CLOSED);
    return isOpen ? undefined : describeObstacle(file, this.root);
  }

  read(file: string): Buffer {
    return this.files.readSync(file);
  }

  /** For a path whose parent need not be listed. Declares nothing. */
  stat(file: string): Kind {
    return getOrCreate(this.kinds, file, () => {
      const stats = unlessAbsent<Stats>(() => withoutStacks(() => this.fs.statSync(file)));
      if (stats?.isDirectory()) this.folderStats.set(file, stats);
      return !stats ? 'missing' : stats.isDirectory() ? 'folder' : 'file';
    });
  }

  private mayExist(file: string): boolean {
    const names = this.listingOf(path.dirname(file));
    return names === CLOSED || names.has(path.basename(file));
  }

  private holdsItself(folder: string): boolean {
    const own = this.folderStats.get(folder)!;
    for (let above = folder; above !== path.dirname(above);) {
      above = path.dirname(above);
      if (this.stat(above) === 'folder' && isSameEntry(own, this.folderStats.get(above)!)) return true;
    }
    return false;
  }

  private listingOf(folder: string): Set<string> {
    return getOrCreate(this.listings, folder, () => {
      // An overlay lacks most folders, and an error for each would cost more than all else here.
      const parent = this.listings.get(path.dirname(folder));
      const isKnownAbsent = parent !== undefined && parent !== CLOSED && !parent.has(path.basename(folder));
      try {
        return new Set(isKnownAbsent ? [] : withoutStacks(() => this.fs.readdirSync(folder)));
      } catch (error) {
        if (isDenied(error)) return CLOSED;
        if (isAbsent(error)) return new Set();
        throw error;
      }
    });
  }
}

/** Undefined for a path that is missing or out of reach. */
export function unlessAbsent<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (isAbsent(error) || isDenied(error)) return undefined;
    throw error;
  }
}
