import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../errors';
import { displayPath, isWithin } from '../files/paths';
import { commit, create, realPathOf, removeEmptyFolders, stage, type Content } from './content';
import { removeTemporary } from './temporary';

/**
 * A folder that holds none of the user's files: a cache, a variant's tree, a host's build folder. Nothing outside it
 * can be changed through it, by `..` or by a link. A name is a path from the folder, or an absolute one within it.
 */
export class OwnFolder {
  readonly path: string;

  constructor(folder: string) {
    this.path = path.resolve(folder);
  }

  /** Replaces a file or a link in one step, and makes the folders above it. Gives its path. */
  write(name: string, what: Content): string {
    const file = this.locate(name);
    commit(stage(file, what), file);
    return file;
  }

  /**
   * Gives a quicker `write` for many new files that nobody reads yet: it looks at each folder once, and writes in place.
   * A name that is taken is an error.
   */
  creator(): (name: string, what: Content) => string {
    const made = new Set<string>();
    return (name, what) => {
      const file = path.resolve(this.path, name);
      if (!made.has(path.dirname(file))) fs.mkdirSync(path.dirname(this.locate(name)), { recursive: true });
      made.add(path.dirname(file));
      try {
        create(file, what);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') removeTemporary(file);
        throw error;
      }
      return file;
    };
  }

  /** As `write`, but a file that is there stays the same file. `node --watch` loses sight of one that is replaced. */
  update(name: string, what: Content): string {
    const file = this.locate(name);
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    // A file with a second name may be the user's.
    const isWritable =
      stats !== undefined && stats.isFile() && stats.nlink === 1 && (stats.mode & 0o200) !== 0;
    if (!isWritable || !('content' in what) || what.mode !== stats.mode) return this.write(name, what);
    // Not emptied first, so that no reader finds it empty.
    fs.writeFileSync(file, what.content, { flag: 'r+' });
    if (Buffer.byteLength(what.content) < stats.size) fs.truncateSync(file, Buffer.byteLength(what.content));
    return file;
  }

  append(name: string, text: string): void {
    const file = this.locate(name);
    const { O_APPEND, O_CREAT, O_NOFOLLOW, O_WRONLY } = fs.constants;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const descriptor = fs.openSync(file, O_APPEND | O_CREAT | O_NOFOLLOW | O_WRONLY);
    try {
      fs.appendFileSync(descriptor, text);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  makeFolder(name = '.', mode?: number): void {
    fs.mkdirSync(this.locate(name), { recursive: true, mode });
  }

  move(from: string, to: string): void {
    const target = this.locate(to);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.renameSync(this.locate(from), target);
  }

  setTime(name: string, time: Date | number): void {
    fs.lutimesSync(this.locate(name), time, time);
  }

  /** A file, a link or a whole folder, if it is there. `.` is the folder itself. */
  remove(name: string): void {
    fs.rmSync(this.locate(name), { recursive: true, force: true });
  }

  /** Removes a folder and then its parents, as far as they are empty. */
  removeIfEmpty(name: string): void {
    removeEmptyFolders(this.locate(name), this.path);
  }

  private locate(name: string): string {
    const file = path.resolve(this.path, name);
    if (file === this.path) return file;
    if (isWithin(this.path, file) && isWithin(realPathOf(this.path), realPathOf(path.dirname(file))))
      return file;
    throw new VariantError(
      `${displayPath(file)} leads out of ${displayPath(this.path)}, so it is left alone. Remove the link on its path.`,
    );
  }
}
