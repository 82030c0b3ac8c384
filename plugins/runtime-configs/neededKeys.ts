import type { Compilation } from 'webpack';
import type { Read } from './findReads';

/** False for a read in code that webpack has dropped. Call it before modules are concatenated. */
export function isLive({ chunkGraph, moduleGraph }: Compilation, read: Read): boolean {
  const { importer, dependency, needsValue } = read;
  if (!needsValue || (importer && chunkGraph.getNumberOfModuleChunks(importer) === 0)) return false;
  return moduleGraph.getConnection(dependency)?.getActiveState(undefined) !== false;
}

/** Undefined if that cannot be known. */
export function neededKeys(reads: Read[]): Set<string> | undefined {
  const keys = new Set<string>();
  for (const { key } of reads) {
    // A method such as hasOwnProperty looks at the whole object.
    if (key === undefined || typeof Reflect.get(Object.prototype, key) === 'function') return undefined;
    keys.add(key);
  }
  return keys;
}
