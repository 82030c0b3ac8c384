// The fields of webpack's dependency classes that this plugin reads. webpack exports neither the classes nor their types.
import type { Compilation, Dependency } from 'webpack';

export type Path = readonly string[];

export interface ImportDependency extends Dependency {
  /** `ns.a.b` and `export { a } from`: the names below the imported module. */
  ids?: string[];
  /** The same for `require('x').a.b`. */
  names?: string[];
  /** Of a re-export: the exported name, or null for `export *`. */
  name?: string | null;
  /** Of `export *`: the module's own exports, which win over it. */
  activeExports?: ReadonlySet<string>;
  referencedExports?: (string[] | { names?: string[]; name?: string[] })[] | null;
  unusedSpecifiers?: { specifiers: [ids: string[], local: string][] };
  range?: [start: number, end: number];
  shorthand?: boolean | string;
  asiSafe?: boolean;
}

export const isReexport = ({ type }: Dependency): boolean => type === 'harmony export imported specifier';

export const isStarReexport = (dependency: ImportDependency): boolean =>
  isReexport(dependency) && dependency.name === null;

/** `'key' in config`. */
export const isPresenceTest = ({ type }: Dependency): boolean => type.startsWith('evaluated X in ');

/** Sees a module namespace, in which `default` is the whole config. `require` sees the config itself. */
export const isDynamicImport = ({ type }: Dependency): boolean => type.startsWith('import()');

/** The exports that a dependency reads. An empty path stands for all. */
export function referencedPaths(compilation: Compilation, dependency: ImportDependency): Path[] {
  // webpack answers "all" for import(), in case the module has a function named `then`. A config has none.
  const references = isDynamicImport(dependency)
    ? (dependency.referencedExports ?? [[]])
    : compilation.getDependencyReferencedExports(dependency, undefined);
  return references.map((reference: string[] | { names?: string[]; name?: string[] }) =>
    Array.isArray(reference) ? reference : (reference.names ?? reference.name ?? []),
  );
}

/** Imported by name and then never mentioned. */
export const unusedPaths = (dependency: ImportDependency): Path[] =>
  dependency.unusedSpecifiers?.specifiers.map(([ids]) => ids) ?? [];
