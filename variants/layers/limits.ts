import { createNameMatcher } from '../../shared/files/globs';
import { locateFolder, type LinkOptions } from './folders';
import type { Limit } from './schema';

export interface LimitRule {
  /** Its place in the options. */
  index: number;
  /** Absolute. */
  directory: string;
  /** `name` is a path from `directory`, with `/`. */
  keeps(name: string): boolean;
}

export const keepMatcher = (globs: readonly string[]): ((name: string) => boolean) =>
  createNameMatcher(globs.map((glob) => glob.replace(/^(!?)\.\//, '$1').replace(/\/$/, '')));

export const createLimits = (limits: readonly Limit[], root: string, links?: LinkOptions): LimitRule[] =>
  limits.map(({ directory, keep }, index) => ({
    index,
    directory: locateFolder(directory, root, links),
    keeps: keepMatcher(keep),
  }));
