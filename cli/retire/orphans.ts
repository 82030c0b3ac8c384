// The files that only the deleted branches led to.
import path from 'node:path';
import { getOrCreate } from '../../shared/objects';
import { decodeLeniently } from '../../shared/text/encoding';
import { findImports, mayHaveImports, resolveImport, stemOf, type Import, type View } from '../../variants';
import { isUsualEntry, unlessFaulty } from '../imports/importers';
import type { Project } from '../project';

/** What each module imports, in any branch. A module goes by its path in the base layer, and stands for all layers. */
type Graph = Map<string, Set<string>>;

/** `rewritten` has the new content of the files that change. Call it before they are written. */
export function findOrphans(project: Project, rewritten: Map<string, Buffer>): string[] {
  const viewsOf = new Map<string, View[]>();
  for (const view of project.views)
    for (const file of project.filesOf(view)) getOrCreate(viewsOf, file, () => []).push(view);
  // Only a variant that has a file's suffix knows its plain name.
  const moduleOf = (file: string): string =>
    viewsOf
      .get(file)
      ?.find(({ pipeline }) => pipeline.overlays.standsIn(file))
      ?.pipeline.overlays.originalOf(file) ?? file;

  const graph: Graph = new Map();
  const lost: string[] = [];
  // A bundler's alias may lead to any file of that name.
  const unresolvedStems = new Set<string>();
  for (const [file, views] of viewsOf) {
    if (!mayHaveImports(file)) continue;
    const importsOf = (read: () => Buffer): Import[] =>
      findImports(unlessFaulty(() => decodeLeniently(read())) ?? '', file);
    const targetOf = ({ request, isStyle }: Import): string | undefined => {
      for (const view of views) {
        const found = resolveImport(view, request, file, isStyle);
        if (found) return moduleOf(view.pipeline.overlays.originalOf(found));
      }
      return undefined;
    };
    const imported = getOrCreate(graph, moduleOf(file), () => new Set());
    for (const one of importsOf(() => rewritten.get(file) ?? project.disk.read(file))) {
      const target = targetOf(one);
      if (target) imported.add(target);
      else unresolvedStems.add(stemOf(path.basename(one.request)));
    }
    if (rewritten.has(file))
      lost.push(...importsOf(() => project.disk.read(file)).flatMap((one) => targetOf(one) ?? []));
  }

  const suspects = reachedFrom(lost, graph);
  const mayBeUsed = (module: string): boolean =>
    !suspects.has(module) ||
    isUsualEntry(module, project.views[0]!) ||
    unresolvedStems.has(stemOf(path.basename(module.replace(/[\\/]index\.\w+$/, ''))));
  const used = reachedFrom([...graph.keys(), ...suspects].filter(mayBeUsed), graph);
  return [...viewsOf.keys()]
    .filter((file) => suspects.has(moduleOf(file)) && !used.has(moduleOf(file)))
    .sort();
}

function reachedFrom(starts: Iterable<string>, graph: Graph): Set<string> {
  const reached = new Set(starts);
  for (const module of reached) for (const next of graph.get(module) ?? []) reached.add(next);
  return reached;
}
