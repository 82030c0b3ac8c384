import type { SyncTransformer, TransformerCreator } from '@jest/transform';
import type { Config as JestConfig } from '@jest/types';
import type { VariantRef } from '../../variants';

export type Config = JestConfig.InitialOptions;

/** One with `processAsync` alone has no `process`, and a module may have only `createTransformer`. */
export type Transformer = Partial<SyncTransformer> & {
  createTransformer?: TransformerCreator<SyncTransformer>;
};

/** What our modules know of a project, in any of Jest's processes. It is JSON, and its paths are absolute. */
export interface Project {
  ref: VariantRef;
  /** The user's own. */
  resolver?: string;
  dependencyExtractor?: string;
  mapper: [pattern: string, targets: string[]][];
  untransformed: string[];
}

/** The options of our transformer. Without `inner`, it stands where Jest would run a file as it is. */
export type TransformerOptions = {
  project: Project;
  inner?: { file: string; options: object };
  /** The files that `files` puts in the place of others. */
  replacements: string[];
};
