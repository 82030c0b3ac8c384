import type { Compilation } from 'webpack';
import { filesInSnapshot } from '../../../shared/bundler/internals/buildInfo';

interface Entry {
  snapshot?: unknown;
  variantStamp?: string;
}

const APART = '|variant';

/**
 * Plugins that copy files cache each with a snapshot of the disk, which stays valid when the variant changes. Such an
 * entry is kept apart if the variant shaped it, and is used only while `stampOf` says the same of its files.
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
