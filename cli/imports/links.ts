// Where the paths in one text lead. A file may have thousands, so each is followed at most once, and only if asked for.
import path from 'node:path';
import { getOrCreate } from '../../shared/objects';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { findImports, followImport, stemOf, type Import, type ImportKind, type View } from '../../variants';

const QUOTED_PATH = /(?<=['"`(!])[^'"`()!?\s]{1,300}(?=['"`)?])/g;

export const quotedPathsIn = (text: string): string[] => text.match(QUOTED_PATH) ?? [];

export const stemOfRequest = (request: string): string => stemOf(path.posix.basename(request));

/** What a path that leads to the file can end in. */
export function stemsFor(file: string, view: View): string[] {
  const stem = stemOf(path.basename(file));
  if (stem !== 'index') return [stem];
  // `.` and `..` have no stem.
  return [stem, '', stemOf(path.basename(path.dirname(view.pipeline.overlays.originalOf(file))))];
}

const bare = (name: string): string =>
  name
    .replace(/\.\w+$/, '')
    .replace(/\/_?index$/, '')
    .replace(/\/_/, '/');

/** The paths that end in one stem, in one variant. */
interface Routes {
  imports: Map<string | false | undefined, Import[]>;
  layers: Set<string>;
  /** From a file whose imports are not parsed. */
  mentioned: Set<string | false | undefined>;
}

/** Variants that give a module the same text share one of these. */
export class Links {
  private readonly candidates = new Map<string, Import[]>();
  private readonly mentions = new Map<string, string[]>();
  /** Of the paths that are not relative, without their start, which may be an alias. */
  private readonly endings = new Set<string>();
  private readonly routes = new Map<View, Map<string, Routes>>();

  constructor(
    text: string,
    private readonly module: string,
  ) {
    for (const candidate of findImports(text, module))
      getOrCreate(this.candidates, stemOfRequest(candidate.request), () => []).push(candidate);
    const isParsed = SCRIPT_EXTENSION.test(module) || isStylesheet(module);
    for (const request of quotedPathsIn(text).filter((one) => /[/.]/.test(one))) {
      if (!request.startsWith('.')) this.endings.add(bare(`/${request.replace(/^[^/]*\//, '')}`));
      else if (!isParsed) getOrCreate(this.mentions, stemOfRequest(request), () => []).push(request);
    }
  }

  /** One for each path that leads to the file. */
  kindsOfImport(file: string, view: View): (ImportKind | undefined)[] {
    return this.routesTo(file, view)
      .flatMap(({ imports }) => imports.get(file) ?? [])
      .map((candidate) => candidate.kind());
  }

  /** To the file or to one that covers it or that it covers. */
  leadsToLayerOf(file: string, view: View): boolean {
    return this.routesTo(file, view).some(({ layers }) => layers.has(file));
  }

  /** By a path that `findImports` does not follow, and that ends as the file's does. */
  mayLeadTo(file: string, view: View): boolean {
    if (this.routesTo(file, view).some(({ mentioned }) => mentioned.has(file))) return true;
    const own = bare(`/${view.nameOf(view.pipeline.overlays.originalOf(file))}`);
    return [...own.matchAll(/\/|$/g)].some(({ index }) => this.endings.has(own.slice(index)));
  }

  private routesTo(file: string, view: View): Routes[] {
    const byStem = getOrCreate(this.routes, view, () => new Map<string, Routes>());
    return stemsFor(file, view).map((stem) => getOrCreate(byStem, stem, () => this.follow(stem, view)));
  }

  private follow(stem: string, view: View): Routes {
    const routes: Routes = { imports: new Map(), layers: new Set(), mentioned: new Set() };
    for (const candidate of this.candidates.get(stem) ?? []) {
      const route = followImport(view, candidate, this.module);
      if (!route) continue;
      getOrCreate(routes.imports, route.file, () => []).push(candidate);
      for (const layer of route.layer ? view.layersOf(route.layer) : []) routes.layers.add(layer);
    }
    for (const request of this.mentions.get(stem) ?? [])
      routes.mentioned.add(
        followImport(view, { request, isStyle: isStylesheet(this.module) }, this.module)?.file,
      );
    return routes;
  }
}
