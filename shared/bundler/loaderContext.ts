import type { FileSystem } from '../files/files';

/** One loader of a module's chain, as `this.loaders` lists it. */
export interface LoaderEntry {
  path: string;
  options?: unknown;
  query?: string;
  data?: { remainingRequest?: string } | null;
  raw?: boolean | null;
  normal?: ((...args: unknown[]) => unknown) | null;
}

/** The part of a loader's `this` that we use. Optional members are missing on some host. */
export interface LoaderContext {
  resource: string;
  resourcePath: string;
  resourceQuery: string;
  rootContext: string;
  context: string;
  query: unknown;
  data?: { isMoved?: boolean } | null;
  sourceMap?: boolean;
  loaders: LoaderEntry[];
  loaderIndex: number;
  fs?: Partial<FileSystem>;
  async(): LoaderContext['callback'];
  callback(error: unknown, content?: Buffer | string | null, map?: unknown, meta?: unknown): void;
  cacheable(flag: boolean): void;
  addDependency(file: string): void;
  addContextDependency(folder: string): void;
  addMissingDependency?(file: string): void;
  emitFile?(name: string, content: Buffer, map?: undefined, info?: object): void;
  emitWarning(warning: Error): void;
  getLogger?(name: string): { info(message: string): void };
  _compiler?: object;
  _compilation?: { outputOptions?: { publicPath?: unknown } };
  _module?: { type?: string };
}
