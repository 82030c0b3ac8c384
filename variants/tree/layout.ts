import path from 'node:path';
import { digestOf } from '../../shared/files/fingerprint';
import { isWithin } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { stemOf } from '../files/disk';
import type { View } from '../view';
import { isDependency } from '../view/pipeline';
import type { TreeSources } from './sources';

/** One file of the tree. */
export interface Entry {
  destination: string;
  /** The module whose content it has; `false` for none. */
  file: string | false;
}

/**
 * Which files a variant's tree has, and where. All paths are absolute, as if the tree were written over the project.
 * A file of an overlay takes its original's place. A swapped file's place holds a copy of what it is swapped for, for
 * readers that no import leads from: an entry, a glob, a bundler's alias.
 */
export class Layout {
  /** What the tree has even if nothing imports it. */
  readonly entries: Entry[] = [];
  readonly top: string;
  private readonly view: View;
  /** Of each file that can be in the tree. */
  private readonly destinations = new Map<string, string>();
  private readonly taken = new Set<string>();
  /** The files that join the tree when one of them is imported. */
  private readonly optional = new Map<string, string[]>();
  /** Of the files that are not simply where they were. An import that ends in no such name is right as it is. */
  private readonly unusualStems = new Set<string>();
  private readonly unusual: string[] = [];

  constructor({ view, scope, files, optional, project, broken }: TreeSources) {
    [this.view, this.top] = [view, scope.top];
    const packages = new Map<string, string[]>();
    const [beneath, copies]: [string[], Entry[]] = [[], []];
    for (const file of files) {
      const home = this.homeOf(file);
      const isPlain = view.keepsItsPlace(file);
      const isCovered = !isPlain && (view.layersOf(file)[0] ?? file) !== file;
      const swapped =
        isPlain || isCovered || !this.isInside(view.pipeline.overlays.originalOf(file))
          ? undefined
          : this.swapOf(file);
      const unneeded = scope.unneeded.find((folder) => isWithin(folder, home));
      const isLeftOut = view.forbids(file) || !this.isInside(home);
      if (isLeftOut || isCovered || swapped || unneeded || optional.has(file) || home !== file)
        this.markUnusual(file, home);
      if (isLeftOut) continue;

      if (isCovered || swapped?.isAlways) beneath.push(file);
      else this.place(file, home);
      if (swapped?.isAlways && swapped.to !== undefined && !unneeded)
        copies.push({ destination: home, file: swapped.to });
      if (isCovered || swapped?.isAlways || optional.has(file)) this.optional.set(file, [file]);
      else if (!unneeded) this.entries.push({ destination: home, file });
      else {
        const members = getOrCreate(packages, unneeded, () => []);
        members.push(file);
        this.optional.set(file, members);
      }
    }
    const [present, lower] = [new Set(this.destinations.keys()), new Set(beneath)];
    for (const copy of copies)
      if (!copy.file || present.has(copy.file) || lower.has(copy.file)) this.placeCopy(copy);
    const depths = new Map(beneath.map((file) => [file, view.layersOf(file).indexOf(file)]));
    for (const file of beneath.sort((a, b) => depths.get(a)! - depths.get(b)!)) this.placeBeneath(file);
    for (const file of [project.configFile, ...broken]) this.markUnusual(file, file);
  }

  /** Differs if any import might now need other treatment. */
  get key(): string {
    return digestOf(
      this.unusual
        .map((file) => `${file}\0${this.destinations.get(file)}\0${this.optional.has(file)}`)
        .join('\0'),
    );
  }

  readonly has = (destination: string): boolean => this.taken.has(destination);

  /** Undefined if the file cannot be in the tree. */
  destinationOf(file: string): string | undefined {
    return this.destinations.get(file);
  }

  isOptional(file: string): boolean {
    return this.optional.has(file);
  }

  /** What joins the tree because the file is imported. */
  broughtInBy(file: string): Entry[] {
    return (this.optional.get(file) ?? []).map((one) => ({
      destination: this.destinations.get(one)!,
      file: one,
    }));
  }

  /** The optional files that have their own name in a folder of the tree. */
  optionalIn(folder: string): string[] {
    return [...this.optional.keys()].filter((file) => {
      const destination = this.destinations.get(file)!;
      return destination === this.homeOf(file) && isWithin(folder, destination);
    });
  }

  mayLeadToUnusual(request: string): boolean {
    return this.unusualStems.has(stemOf(path.basename(request)));
  }

  /** Whether the tree has a place for the path. */
  isInside(file: string): boolean {
    return isWithin(this.top, file) && !isDependency(file, this.top);
  }

  /** An overlay of something outside the tree, such as an installed package, stays where it is. */
  homeOf(file: string): string {
    const original = this.view.pipeline.overlays.originalOf(file);
    return original === file || this.isInside(original) ? original : file;
  }

  /** A swap's function may take some imports of a file and leave others. */
  private swapOf(file: string): { isAlways: boolean; to: string | false | undefined } | undefined {
    const route = this.view.pipeline.hasRoutes
      ? this.view.router.route(file, { request: '', issuer: '' })
      : undefined;
    if (!route || route.matched.length === 0) return undefined;
    const to = route.file && (this.view.layersOf(route.file)[0] ?? route.file);
    return { isAlways: to !== file, to };
  }

  private markUnusual(file: string, home: string): void {
    this.unusual.push(file);
    for (const name of new Set([file, home])) {
      const stem = stemOf(path.basename(name));
      // `.` and `..` have no stem.
      const stems = stem === 'index' ? [stem, '', stemOf(path.basename(path.dirname(name)))] : [stem];
      for (const one of stems) this.unusualStems.add(one);
    }
  }

  private placeCopy({ destination: home, file }: Entry): void {
    const { dir, name, ext } = path.parse(home);
    const destination = path.join(dir, name + (file ? path.extname(file) : ext));
    if (this.taken.has(destination)) return;
    this.taken.add(destination);
    this.entries.push({ destination, file });
  }

  /** A file that another stands for needs a name of its own. */
  private placeBeneath(file: string): void {
    const { dir, name, ext } = path.parse(this.homeOf(file));
    const named = (copy: number): string => path.join(dir, `${name}.base${copy === 1 ? '' : copy}${ext}`);
    let copy = 1;
    while (this.taken.has(named(copy))) copy++;
    this.place(file, named(copy));
  }

  private place(file: string, destination: string): void {
    this.destinations.set(file, destination);
    this.taken.add(destination);
  }
}
