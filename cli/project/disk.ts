import fs from 'node:fs';
import path from 'node:path';
import { Files } from '../../shared/files';
import { getOrCreate } from '../../shared/objects';

/** The file system as of one run. One listing of a folder answers all questions about it. */
export class Disk {
  private readonly listings = new Map<string, Map<string, fs.Dirent>>();
  private readonly files: Files;

  constructor(root: string) {
    this.files = new Files(fs, root, () => {});
  }

  entriesOf(folder: string): Map<string, fs.Dirent> {
    return getOrCreate(this.listings, folder, () => {
      try {
        return new Map(fs.readdirSync(folder, { withFileTypes: true }).map((entry) => [entry.name, entry]));
      } catch (error) {
        if (!['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code!)) throw error;
        return new Map<string, fs.Dirent>();
      }
    });
  }

  /** Also for a link to one. */
  isFile(file: string): boolean {
    const entry = this.entryOf(file);
    return entry?.isSymbolicLink()
      ? fs.existsSync(file) && fs.statSync(file).isFile()
      : entry?.isFile() === true;
  }

  isLink(file: string): boolean {
    return this.entryOf(file)?.isSymbolicLink() === true;
  }

  read(file: string): Buffer {
    return this.files.readSync(file);
  }

  private entryOf(file: string): fs.Dirent | undefined {
    const slash = file.lastIndexOf(path.sep);
    return this.entriesOf(file.slice(0, slash + 1)).get(file.slice(slash + 1));
  }
}
