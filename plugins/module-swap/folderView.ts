import path from 'node:path';
import { getOrCreate } from '../../shared/objects';
import { isWithin, relativePath } from '../../shared/files/paths';
import { canonicalPath } from '../../variants/layers/folders';
import type { InputFileSystem, SwapState } from './swapState';

type Callback = (error: Error | null, result?: unknown) => void;

/** The folders of one `require.context` as the rules have them: layers merged, and limited files gone. */
export class FolderView {
  /** For webpack to list the context from. */
  readonly fs: InputFileSystem;
  /** Where each listed name really is. */
  private readonly sources = new Map<string, string>();
  private readonly listings = new Map<string, Promise<string[]>>();

  constructor(
    private readonly state: SwapState,
    private readonly tops: readonly string[],
  ) {
    const { fs } = state;
    const sourceOf = (file: string): string => this.sources.get(file) ?? file;
    this.fs = Object.assign(Object.create(fs) as InputFileSystem, {
      readdir: (folder: string, callback: Callback) => {
        const listing = getOrCreate(this.listings, folder, () =>
          Promise.resolve().then(() => this.list(folder)),
        );
        listing.then((names) => callback(null, [...names]), callback);
      },
      stat: (file: string, callback: Callback) => fs.stat(sourceOf(file), callback),
      realpath: fs.realpath && ((file: string, callback: Callback) => fs.realpath!(sourceOf(file), callback)),
    });
  }

  private list(folder: string): string[] {
    const { layers, disk, links } = this.state;
    const real = canonicalPath(folder, links);
    const names: string[] = [];
    for (const [name, source] of layers.entriesOf(real, this.tops)) {
      if (disk.kindOf(source) !== 'folder' && !this.isKept(path.join(real, name))) continue;
      this.sources.set(path.join(folder, name), source);
      names.push(name);
    }
    return names.sort();
  }

  private isKept(file: string): boolean {
    const { overlays, limits, ledger } = this.state;
    const places = [file, ...overlays.candidatesOf(file)];
    const verdicts = limits.map((limit) => {
      const place = places.find((candidate) => isWithin(limit.directory, candidate));
      if (place === undefined) return true;
      const name = relativePath(limit.directory, place);
      ledger.addLimited(limit.index, name);
      return limit.keeps(name);
    });
    return verdicts.every(Boolean);
  }
}
