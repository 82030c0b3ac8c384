import path from 'node:path';
import type { Compilation } from 'webpack';
import { getOrCreate } from '../../shared/objects';

export type InputFileSystem = Compilation['inputFileSystem'];
type Kind = 'file' | 'folder' | 'missing';

/** A name up to its first dot. */
export const stemOf = (name: string): string => name.split('.', 1)[0]!;

/** What exists, as of one compilation. Most paths asked about do not, so one listing answers for a folder. */
export class Disk {
  private readonly listings = new Map<string, Promise<Set<string>>>();
  private readonly stems = new Map<string, Promise<Set<string>>>();
  private readonly kinds = new Map<string, Promise<Kind>>();

  constructor(readonly fs: InputFileSystem) {}

  namesIn(folder: string): Promise<Set<string>> {
    return getOrCreate(
      this.listings,
      folder,
      () => new Promise((resolve) => this.fs.readdir(folder, (_, names) => resolve(new Set(names)))),
    );
  }

  stemsIn(folder: string): Promise<Set<string>> {
    return getOrCreate(
      this.stems,
      folder,
      async () => new Set([...(await this.namesIn(folder))].map(stemOf)),
    );
  }

  async kindOf(file: string): Promise<Kind> {
    const isListed = (await this.namesIn(path.dirname(file))).has(path.basename(file));
    return isListed ? getOrCreate(this.kinds, file, () => this.stat(file)) : 'missing';
  }

  async firstExisting(paths: readonly string[]): Promise<string | undefined> {
    for (const file of paths) if ((await this.kindOf(file)) !== 'missing') return file;
    return undefined;
  }

  stat(file: string): Promise<Kind> {
    return new Promise((resolve) => {
      this.fs.stat(file, (_, stats) => resolve(!stats ? 'missing' : stats.isDirectory() ? 'folder' : 'file'));
    });
  }
}
