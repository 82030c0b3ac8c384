import { preventConcatenation } from '../../shared/bundler/internals/buildInfo';
import { isStarReexport } from './dependencies';
import type { Read } from './findReads';

/** Once concatenated, a module's namespace object lacks what `export *` takes from a module with unknown exports. */
export function keepBarrelsWhole(reads: Read[]): void {
  const escaping = new Set(reads.flatMap(({ key, route }) => (key === undefined ? route : [])));
  for (const barrel of escaping) {
    if (!barrel.dependencies.some(isStarReexport)) continue;
    preventConcatenation(barrel, 'export * of a runtime config');
  }
}
