// What VariantPlugin uses of webpack and its plugins beyond their documented interface, and what happens without each.
// The loaders' own are in shared/bundler/internals.
import type { Compilation, Module } from 'webpack';
import { filesInSnapshot, loadersOf } from '../../shared/bundler/internals/buildInfo';
import type { FileRecord } from '../../variants';
import type { Context } from '../webpack-rspack/internals';

/** The modules inside a concatenated one. Without them, a message about `forbid.text` names no source. */
export const innerModulesOf = (module: Module): Module[] =>
  (module as { modules?: Module[] }).modules ?? [module];

/** The rules in a module of mini-css-extract-plugin's. Without them, only the emitted stylesheet is searched. */
export function extractedRulesOf(module: Module): Buffer {
  const { content = '' } = module as { content?: Buffer | string };
  return typeof content === 'string' ? Buffer.from(content) : content;
}

const isAngular = ({ path }: { path: string }): boolean => /[\\/]@ngtools[\\/]webpack[\\/]/.test(path);

/**
 * Angular's plugin compiles a file under the path that it asked us for, while webpack knows the module by the file that
 * stands for that path. Its loader fetches the result by `resourcePath`. Without this, it says that the file is missing.
 */
export function emitAsServed(context: Context, module: Module, served: () => Map<string, FileRecord>): void {
  if (!loadersOf(module).some(isAngular)) return;
  let real = context.resourcePath;
  Object.defineProperty(context, 'resourcePath', {
    configurable: true,
    enumerable: true,
    set: (file: string) => (real = file),
    get: () => {
      const loader = context.loaders[context.loaderIndex];
      if (!loader?.normalExecuted || !isAngular(loader)) return real;
      return [...served()].find(([asked, { file }]) => file === real && asked !== real)?.[0] ?? real;
    },
  });
}

interface Entry {
  snapshot?: unknown;
  variantStamp?: string;
}

const APART = '|variant';

/**
 * Plugins that copy files cache each with a snapshot of the disk, which stays valid when the variant changes. Such an
 * entry is kept apart if the variant shaped it, and is used only while `stampOf` says the same of its files.
 * An entry whose snapshot does not list its files is never used.
 */
export function separateSnapshotCaches(compilation: Compilation, stampOf: (file: string) => string): void {
  const stampOfEntry = (entry: Entry | undefined): string => {
    try {
      return entry?.snapshot ? filesInSnapshot(entry.snapshot).map(stampOf).join('') : '';
    } catch {
      // The plugin meets the mistake when it reads the file itself.
      return 'unknown';
    }
  };
  const getCache = compilation.getCache.bind(compilation);
  compilation.getCache = (name) => {
    const cache = getCache(name);
    const [get, store] = [cache.getPromise.bind(cache), cache.storePromise.bind(cache)];
    cache.getPromise = async <T>(identifier: string, etag: Parameters<typeof get>[1]): Promise<T> => {
      if (etag !== null) return get<T>(identifier, etag);
      for (const key of [identifier, identifier + APART]) {
        const entry = await get<Entry | undefined>(key, null);
        if (entry && stampOfEntry(entry) === (entry.variantStamp ?? '')) return entry as T;
      }
      return undefined as T;
    };
    cache.storePromise = (identifier, etag, data) => {
      const variantStamp = etag === null ? stampOfEntry(data as Entry) : '';
      return variantStamp
        ? store(identifier + APART, null, { ...data, variantStamp })
        : store(identifier, etag, data);
    };
    return cache;
  };
}
