// The parts of Vite's and Vitest's plugin interface that are used here.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context as RollupContext, ResolvedId, ResolveOptions } from '../rollup/types';

export type AliasResolver = (
  this: RollupContext,
  request: string,
  importer: string | undefined,
  options: ResolveOptions,
) => Promise<ResolvedId | string | null | undefined>;

export interface Alias {
  find: string | RegExp;
  replacement: string;
  customResolver?: AliasResolver | { resolveId: AliasResolver };
}

export interface UserConfig {
  root?: string;
  resolve?: { preserveSymlinks?: boolean };
  test?: { root?: string };
}

export type Transform = (this: RollupContext, code: string, id: string, options: unknown) => unknown;

export interface BuildOptions {
  copyPublicDir: boolean;
  manifest: boolean | string;
  sourcemap: boolean | string;
  watch: object | null;
}

export interface Config {
  root: string;
  base: string;
  command: 'build' | 'serve';
  cacheDir: string;
  publicDir: string;
  builder?: object;
  configFileDependencies: string[];
  plugins: readonly { name: string; transform?: Transform | { handler: Transform } }[];
  resolve: { alias: Alias[] };
  environments: Record<string, { build: BuildOptions }>;
  server: { fs: { strict: boolean | string; allow: string[] }; headers?: Record<string, string> };
  logger: { warn(message: string): void };
  assetsInclude(file: string): boolean;
  fsDenyGlob(file: string): boolean;
}

export interface ModuleNode {
  file: string | null;
  importers: Set<ModuleNode>;
}

export interface Environment {
  name: string;
  config: { consumer: 'client' | 'server'; isBundled?: boolean; build: BuildOptions };
}

export interface DevEnvironment extends Environment {
  hot: { send(payload: { type: 'full-reload' }): void };
  moduleGraph: {
    getModuleById(id: string): ModuleNode | undefined;
    getModulesByFile(file: string): Set<ModuleNode> | undefined;
    invalidateAll(): void;
    _unresolvedUrlToModuleMap?: Map<string, unknown>;
  };
}

export interface Context extends RollupContext {
  environment: Environment;
}

export interface Server {
  environments: Record<string, DevEnvironment>;
  middlewares: {
    use(
      handle: (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void,
    ): void;
  };
  watcher: {
    add(paths: string[]): void;
    on(event: 'add' | 'unlink' | 'change', listener: (file: string) => void): void;
    emit(event: 'change', file: string): void;
  };
}

export interface VitestContext {
  project: { config: { root: string; exclude: string[] } };
  vitest: { config: { root: string; coverage: { exclude?: string[] } } };
  experimental_defineCacheKeyGenerator?(generate: (module: { id: string }) => string | false): void;
  defineCacheKeyGenerator?(generate: (module: { id: string }) => string | false): void;
}
