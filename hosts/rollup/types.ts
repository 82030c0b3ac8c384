// The parts of Rollup's plugin interface that are used here. Rolldown, and so Vite, has them too.

/** A plugin for Rollup or Vite. Its hooks are left out, so that any version's own type accepts it. */
export interface Plugin {
  name: string;
}

export interface ResolvedId {
  id: string;
  external?: boolean | string;
}

export interface ModuleInfo {
  code: string | null;
  importers: readonly string[];
  dynamicImporters: readonly string[];
  meta: Record<string, unknown>;
  isEntry?: boolean;
}

export interface ResolveOptions {
  custom?: Record<string, unknown>;
  skipSelf?: boolean;
}

export interface Context {
  meta: { rolldownVersion?: string; viteVersion?: string };
  cache?: { set(key: string, value: unknown): void };
  addWatchFile(file: string): void;
  warn(message: string): void;
  resolve(request: string, importer?: string, options?: ResolveOptions): Promise<ResolvedId | null>;
  getModuleIds(): Iterable<string>;
  getModuleInfo(id: string): ModuleInfo | null;
}

export interface Chunk {
  type: 'chunk';
  code: string;
  modules: Record<string, { renderedLength: number }>;
}

export interface Asset {
  type: 'asset';
  source: string | Uint8Array;
  originalFileNames?: string[];
}

export type Bundle = Record<string, Chunk | Asset>;

export interface OutputOptions {
  dir?: string;
  file?: string;
}
