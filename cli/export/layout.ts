import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import type { Project } from '../project';
import type { View } from '../../variants/view';

/** Which files a variant's tree has, and where. All paths are absolute, as if the tree were written over the project. */
export class Layout {
  /** Grows while it is iterated, as imports bring in files that were left out. */
  readonly destinations = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly available: Set<string>;

  constructor(
    project: Project,
    private readonly view: View,
    files: string[],
  ) {
    this.available = new Set(files.filter((file) => !view.forbids(file)));
    for (const file of this.available) {
      const isCovered = (view.layersOf(file)[0] ?? file) !== file;
      if (!isCovered && !project.isReplacement(file)) this.place(file, this.homeOf(file));
    }
  }

  has(destination: string): boolean {
    return this.taken.has(destination);
  }

  /** Whether the file can be in the tree at all. */
  allows(file: string): boolean {
    return this.available.has(file) && isWithin(this.view.root, this.homeOf(file));
  }

  /** Adds a replacement or a lower layer that something imports. A lower layer needs a name of its own. */
  include(file: string): string {
    const known = this.destinations.get(file);
    if (known) return known;
    const { dir, name, ext } = path.parse(this.homeOf(file));
    let destination = this.view.layersOf(file)[0] === file ? this.homeOf(file) : undefined;
    for (let copy = 1; !destination || this.taken.has(destination); copy++) {
      destination = path.join(dir, `${name}.base${copy === 1 ? '' : copy}${ext}`);
    }
    this.place(file, destination);
    return destination;
  }

  /** An overlay of something outside the project, such as a package, stays where it is. */
  private homeOf(file: string): string {
    const original = this.view.pipeline.overlays.originalOf(file);
    return isWithin(this.view.root, original) ? original : file;
  }

  private place(file: string, destination: string): void {
    if (!isWithin(this.view.root, destination)) return;
    this.destinations.set(file, destination);
    this.taken.add(destination);
  }
}
