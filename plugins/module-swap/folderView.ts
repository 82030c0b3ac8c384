import path from 'node:path';
import { SCRIPT_EXTENSION } from '../../shared/languageOf';
import { getOrCreate } from '../../shared/objects';
import { isWithin, relativePath } from '../../shared/paths';
import type { InputFileSystem } from './disk';
import { canonicalPath } from './folders';
import type { Session } from './session';

type Callback = (error: Error | null, result?: unknown) => void;

/** The folders of one `require.context` as the rules have them: layers merged, and limited files gone. */
export class FolderView {
  /** For webpack to list the context from. */
  readonly fs: InputFileSystem;
  /** Where each listed name really is. */
  private readonly sources = new Map<string, string>();
  private readonly listings = new Map<string, Promise<string[]>>();

  constructor(
    private readonly session: Session,
    private readonly tops: readonly string[],
  ) {
    const { fs } = session.disk;
    const sourceOf = (file: string): string => this.sources.get(file) ?? file;
    this.fs = Object.assign(Object.create(fs) as InputFileSystem, {
      readdir: (folder: string, callback: Callback) => {
        const listing = getOrCreate(this.listings, folder, () => this.list(folder));
        listing.then((names) => callback(null, [...names]), callback);
      },
      stat: (file: string, callback: Callback) => fs.stat(sourceOf(file), callback),
      realpath: fs.realpath && ((file: string, callback: Callback) => fs.realpath!(sourceOf(file), callback)),
    });
  }

  private async list(folder: string): Promise<string[]> {
    const real = canonicalPath(folder, this.session.links);
    const names: string[] = [];
    for (const [name, source] of await this.merge(real)) {
      const file = path.join(real, name);
      const isFolder = (await this.session.disk.kindOf(source)) === 'folder';
      if (isFolder ? this.isMergedElsewhere(file) : !this.isKept(file)) continue;
      this.sources.set(path.join(folder, name), source);
      names.push(name);
    }
    return names.sort();
  }

  /** Each name in any layer of the folder, with its path in the lowest layer that has it. */
  private async merge(folder: string): Promise<Map<string, string>> {
    const { overlays, disk } = this.session;
    const owner = overlays.layerOf(folder);
    // `../brands/${name}/logo.svg` asks for what each brand's folder holds itself.
    const isSeenFromOutside = owner && !this.tops.some((top) => isWithin(owner.to, top));
    const entries = new Map<string, string>();
    for (const layer of isSeenFromOutside ? [folder] : overlays.candidatesOf(folder).reverse()) {
      const scriptsBeneath = new Set([...entries.keys()].map(scriptStem));
      for (const name of await disk.namesIn(layer)) {
        const stem = scriptStem(name);
        // An a.ts over a.js keeps the key ./a.js.
        const isReplacement = entries.has(name) || (stem !== undefined && scriptsBeneath.has(stem));
        if (!isReplacement) entries.set(name, path.join(layer, name));
      }
    }
    return entries;
  }

  /** An overlay's folder, when its files are already listed under `from`. */
  private isMergedElsewhere(folder: string): boolean {
    return this.session.overlays.layers.some(
      ({ from, to }) => to === folder && this.tops.some((top) => isWithin(top, from)),
    );
  }

  private isKept(file: string): boolean {
    const { overlays, limits, ledger } = this.session;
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

const scriptStem = (name: string): string | undefined =>
  SCRIPT_EXTENSION.test(name) ? name.replace(SCRIPT_EXTENSION, '') : undefined;
