// The parts of Jest's interfaces that are used here. Jest is an optional peer, so its own types are not imported.
import type { SourceMap } from '../../shared/text/sourceMaps';
import type { VariantRef } from '../../variants/build/variantRef';

export type TransformEntry = string | [module: string, options?: object];

export interface Config {
  rootDir?: string;
  preset?: string | null;
  projects?: (string | Config)[];
  transform?: Record<string, TransformEntry>;
  resolver?: string | null;
  dependencyExtractor?: string;
  moduleNameMapper?: Record<string, string | string[]>;
  setupFiles?: string[];
  transformIgnorePatterns?: string[];
  testPathIgnorePatterns?: string[];
  coveragePathIgnorePatterns?: string[];
}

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
export interface Wrapping {
  project: Project;
  inner?: { file: string; options: object };
  /** The files that `files` puts in the place of others. */
  replacements: string[];
  /** When those were last changed. */
  times?: unknown[];
}

export interface TransformOptions {
  config: { transform: [pattern: string, file: string, options?: object][] };
  configString: string;
  instrument: boolean;
  transformerConfig: object;
  cacheFS: Map<string, string>;
}

export interface Transformed {
  code: string;
  map?: SourceMap | string | null;
}

type Hook<Result> = (source: string, file: string, options: TransformOptions) => Result;

export interface Transformer {
  canInstrument?: boolean;
  createTransformer?: (options: object) => Transformer | Promise<Transformer>;
  getCacheKey?: Hook<string>;
  getCacheKeyAsync?: Hook<Promise<string>>;
  process?: Hook<Transformed>;
  processAsync?: Hook<Promise<Transformed>>;
}

export interface ResolverOptions {
  basedir: string;
  rootDir?: string;
  paths?: string[];
  moduleDirectory?: string[];
  extensions?: string[];
  defaultResolver: Resolve<string>;
}

export type Resolve<Result> = (request: string, options: ResolverOptions) => Result;

export interface Resolver {
  sync?: Resolve<string>;
  async?: Resolve<Promise<string>>;
}

export interface DependencyExtractor {
  extract(code: string, file: string, byDefault: (code: string) => Iterable<string>): Iterable<string>;
  getCacheKey?(): string;
}
