import type { VariantsConfig } from '../config/schema';
import type { View } from '../view';

/** Which files a project has. */
export interface Listing {
  /** The folder that is listed: the project's own, or its workspace's. */
  top: string;
  /** Adds to the sources of that folder, and of each overlay. */
  extend?(folder: string, sources: string[]): string[];
}

/** What a tree needs to know of a source tree and its variants. */
export interface TreeProject {
  readonly root: string;
  readonly config: VariantsConfig;
  readonly configFile: string;
  viewOf(name: string): View;
  /** The files of every layer of a variant, without those of other variants. */
  filesOf(view: View): string[];
  /** Those of all variants. */
  allFiles(): string[];
  /** Some variant puts it in another file's place through `files`. */
  isReplacement(file: string): boolean;
  /** The project as the disk has it now. */
  reopen(listing: Listing): this;
}

/** `run` keeps each line at its number, and has files that git ignores. An export is for people to read. */
export interface TreeOptions {
  purpose: 'run' | 'export';
  keepLines?: boolean;
}
