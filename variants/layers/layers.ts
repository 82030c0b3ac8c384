import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { stemOf, type Disk } from '../files/disk';
import { canonicalPath, type LinkOptions } from './folders';
import { mayBeIndex, otherNames, type Spelling } from './otherNames';
import type { Overlays } from './overlays';

/** The overlays and suffixes as they are on a disk. This alone decides which file covers which. */
export class Layers {
  constructor(
    readonly overlays: Overlays,
    readonly disk: Disk,
    private readonly links?: LinkOptions,
  ) {}

  /** The files that stand for `file`, at most one a layer, top first. `file` exists in some layer. */
  stackOf(file: string, spelling?: Spelling): string[] {
    const { overlays, disk } = this;
    if (!disk.declare && this.standsAlone(file, spelling)) return [file];
    const own = overlays.candidatesOf(file);
    if (own.length === 1) return [file];
    const original = own.at(-1)!;
    const hasOriginal = disk.isFile(original);
    const others = otherNames(original, spelling)
      // Beside both a.js and a.json, an overlay's a.json stands for a.json alone.
      .filter((other) => !hasOriginal || !disk.isFile(other))
      .map((other) => overlays.candidatesOf(other))
      .filter((candidates) => candidates.length === own.length);

    const stack = own.flatMap((_, height) => {
      const names = [own, ...others].map((candidates) => candidates[height]!);
      return names.find(disk.isFile) ?? names.find((name) => this.obstacleAt(name)) ?? [];
    });
    return stack.length > 0 ? stack : [file];
  }

  /**
   * Why a path of a layer above the base cannot be seen. Such a path covers its original as a file would, since the
   * original must not ship in its place, and fails whoever needs it.
   */
  obstacleAt(file: string): string | undefined {
    const { overlays, disk } = this;
    if (!overlays.standsIn(file)) return undefined;
    return disk.obstacleAt(file, overlays.layerOf(file)?.to ?? file);
  }

  /** For a path that does not exist. */
  canonicalOfMissing(file: string): string {
    return path.join(this.canonical(path.dirname(file)), path.basename(file));
  }

  /** An overlay's file may be a link, and bundlers name a module by its real path. */
  realPathsOf(stack: readonly string[]): string[] {
    const real = stack.map((file) => (this.overlays.standsIn(file) ? this.canonical(file) : file));
    return [...new Set(real)];
  }

  /**
   * Each name in any layer of the folder, with its path in the lowest layer that has it.
   * `tops` are the folders that the listing started from.
   */
  entriesOf(folder: string, tops: readonly string[] = [folder]): Map<string, string> {
    const { overlays } = this;
    const owner = overlays.layerOf(folder);
    // `../brands/${name}/logo.svg` asks for what each brand's folder holds itself.
    const isSeenFromOutside = owner && !tops.some((top) => isWithin(owner.to, top));
    const entries = new Map<string, string>();
    const folders = isSeenFromOutside ? [folder] : overlays.candidatesOf(folder).toReversed();
    for (const layer of folders.flatMap((one) => this.bySuffix(one))) {
      const scriptsBeneath = new Set([...entries.keys()].map(scriptStem));
      for (const [name, file] of layer) {
        const stem = scriptStem(name);
        // An a.ts over a.js keeps the name a.js.
        const isReplacement = entries.has(name) || (stem !== undefined && scriptsBeneath.has(stem));
        if (!isReplacement && !this.isMergedElsewhere(path.join(folder, name), tops)) entries.set(name, file);
      }
    }
    return entries;
  }

  /**
   * What one folder on the disk holds, under the names that it goes by: the plain files, then those of each suffix from
   * the lowest up. Other variants' files are left out.
   */
  bySuffix(folder: string): [name: string, file: string][][] {
    const {
      overlays: { suffixes },
      disk,
    } = this;
    const layers = Array.from({ length: suffixes.own.length + 1 }, (): [string, string][] => []);
    for (const name of disk.namesIn(folder)) {
      const file = path.join(folder, name);
      const plain = suffixes.plainOf(file);
      const isForeign = suffixes.foreignSuffixOf(file) !== undefined;
      if ((plain === file && !isForeign) || disk.stat(file) === 'folder') layers[0]!.push([name, file]);
      else if (!isForeign)
        layers
          .at(-1 - suffixes.own.indexOf(suffixes.suffixesOf(file)[0]!))!
          .push([path.basename(plain), file]);
    }
    return layers;
  }

  private canonical(file: string): string {
    return getOrCreate(this.disk.realPaths, file, () => canonicalPath(file, this.links));
  }

  /** An overlay's folder, when its files are already listed under `from`. */
  private isMergedElsewhere(folder: string, tops: readonly string[]): boolean {
    return this.overlays.layers.some(
      ({ from, to }) => to === folder && tops.some((top) => isWithin(top, from) || isWithin(from, top)),
    );
  }

  /** The file covers none, and none covers it. Declares nothing. */
  standsAlone(file: string, spelling?: Spelling): boolean {
    return !this.overlays.standsIn(file) && !this.mayBeCovered(file, spelling);
  }

  /** Most files have nothing above them, which one look at each overlay's folder shows. Declares nothing. */
  mayBeCovered(file: string, spelling?: Spelling): boolean {
    const { overlays, disk } = this;
    if (overlays.isEmpty) return false;
    if (mayBeIndex(file, spelling)) return overlays.candidatesOf(file).length > 1;
    const stem = stemOf(path.basename(file));
    const folders = overlays.foldersOf(path.dirname(file));
    const home = folders.at(-1)!;
    const hasSuffix = (name: string): boolean => overlays.standsIn(path.join(home, name));
    return folders.some((folder) =>
      folder === home
        ? overlays.suffixes.formsOf(file).length > 1 && disk.mayHold(home, stem, hasSuffix)
        : disk.mayHold(folder, stem) || this.obstacleAt(folder),
    );
  }
}

/** A file that imports its own path gets the layer beneath it. */
export const beneath = (stack: readonly string[], importer: string | undefined): string | undefined =>
  importer !== undefined && stack.includes(importer) ? stack[stack.indexOf(importer) + 1] : undefined;

const scriptStem = (name: string): string | undefined =>
  SCRIPT_EXTENSION.test(name) ? name.replace(SCRIPT_EXTENSION, '') : undefined;
