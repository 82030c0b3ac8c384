import type TS from 'typescript';
import { getOrCreate } from '../../../shared/objects';
import type { Surface } from './surface';

export interface Module {
  source: TS.SourceFile;
  imports: [request: string, file: string | undefined][];
}

/** A program's files, by name. It keeps no checker alive. */
export type Graph = Map<string, Module>;

type SurfaceOf = (source: TS.SourceFile) => Surface;

/** Gives the files of `graph` whose errors may differ from those that they had in an earlier graph. */
export function createComparer(graph: Graph, surfaceOf: SurfaceOf): (earlier: Graph) => Set<string> {
  const importers = new Map<string | undefined, [importer: string, request: string][]>();
  for (const [name, { imports }] of graph)
    for (const [request, file] of imports) getOrCreate(importers, file, () => []).push([name, request]);

  const outward = ({ source, imports }: Module): string =>
    JSON.stringify(imports.filter(([request]) => !surfaceOf(source).privateImports.has(request)));
  const looksAlike = (a: Module, b: Module): boolean =>
    surfaceOf(a.source).text === surfaceOf(b.source).text && outward(a) === outward(b);
  const isGlobal = (module: Module | undefined): boolean =>
    module !== undefined && surfaceOf(module.source).isGlobal && surfaceOf(module.source).text !== '';

  return (earlier) => {
    const affected = new Set<string>();
    /** Files that look different from outside. */
    const changed = new Set([...earlier.keys()].filter((name) => !graph.has(name)));
    for (const [name, module] of graph) {
      const before = earlier.get(name);
      if (before && isSame(before, module)) continue;
      affected.add(name);
      if (!before || !looksAlike(before, module)) changed.add(name);
    }
    for (const name of changed) {
      if (isGlobal(graph.get(name)) || isGlobal(earlier.get(name))) return new Set(graph.keys());
      for (const [importer, request] of importers.get(name) ?? []) {
        affected.add(importer);
        if (!surfaceOf(graph.get(importer)!.source).privateImports.has(request)) changed.add(importer);
      }
    }
    return affected;
  };
}

const isSame = (a: Module, b: Module): boolean =>
  a.source.text === b.source.text &&
  a.imports.length === b.imports.length &&
  a.imports.every(([, file], index) => file === b.imports[index]![1]);
