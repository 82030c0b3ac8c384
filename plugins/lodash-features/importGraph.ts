import path from 'node:path';
import { getOrCreate } from '../../shared/objects';
import { isStateful } from './methods';
import type { Feature } from './schema';
import { standInFor } from './standIns';

const SIBLING_IMPORT = /(?:\brequire\(|\bfrom )'\.\/(\w+)(?:\.js)?'/g;

/** Which file imports which, in one installed copy of lodash. */
export class ImportGraph {
  private readonly imports = new Map<string, string[]>();

  constructor(
    private readonly folder: string,
    private readonly read: (file: string) => string,
  ) {}

  /**
   * Those of `off` that change this file or one below it. Keying a module by these alone lets methods with different
   * needs, and other packages, share every file that comes out the same.
   */
  featuresThatChange(start: string, off: readonly Feature[]): Feature[] {
    const changing = new Set<Feature>();
    const reached = new Set([start]);
    for (const name of reached) {
      if (isStateful(name)) continue;
      const standIn = standInFor(name, off);
      if (standIn) changing.add(standIn.feature);
      for (const imported of standIn?.imports ?? this.importsOf(name)) reached.add(imported);
    }
    return off.filter((feature) => changing.has(feature));
  }

  private importsOf(name: string): string[] {
    return getOrCreate(this.imports, name, () => {
      const source = this.read(path.join(this.folder, `${name}.js`));
      return Array.from(source.matchAll(SIBLING_IMPORT), (match) => match[1]!);
    });
  }
}
