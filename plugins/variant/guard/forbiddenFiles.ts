import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Module } from 'webpack';
import { notesOf } from '../../../shared/bundler/cache/record';
import { fileDependenciesOf } from '../../../shared/bundler/internals/buildInfo';
import { replacementIn, type Note } from '../../../shared/steps/job';
import { isStylesheet } from '../../../shared/text/languageOf';
import { relativePath } from '../../../shared/files/paths';
import { fileOf, pathOfResource } from '../modules';
import type { Pipeline } from '../../../variants/view/pipeline';
import { readingsOf } from '../serve/readings';
import { importChain, reasonsToKeep } from './importChain';

/** For each forbidden file, lines that say how it got into the output. */
export type Leaks = Map<string, string[]>;

/** Call it when the chunks are made but not yet concatenated, while each module is still itself. */
export function findForbiddenModules(compilation: Compilation, pipeline: Pipeline): Leaks {
  const leaks: Leaks = new Map();
  const nameOf = (module: Module): string => {
    const file = fileOf(module);
    return file ? relativePath(pipeline.root, file) : module.readableIdentifier(compilation.requestShortener);
  };
  for (const module of shippedModules(compilation)) {
    for (const file of sourcesOf(module, pipeline).filter(pipeline.isForbidden)) {
      // The resolver also lists the folders on its way as dependencies.
      if (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory()) continue;
      const name = relativePath(pipeline.root, file);
      if (leaks.has(name)) continue;
      const chain = new Set([...importChain(compilation, module).map(nameOf), name]);
      const reasons = reasonsToKeep(compilation, module).map((reason) => `webpack kept it: ${reason}`);
      leaks.set(name, [`Imported through: ${[...chain].join(' → ')}`, ...reasons]);
    }
  }
  return leaks;
}

/** In production, the script that stands for extracted CSS is dropped, while the module that holds its rules stays. */
function shippedModules({ modules, chunkGraph, moduleGraph }: Compilation): Set<Module> {
  const inChunks = [...modules].filter((module) => chunkGraph.getNumberOfModuleChunks(module) > 0);
  const stylesheets = inChunks
    .filter(({ type }) => type === 'css/mini-extract')
    .flatMap((module) => [...moduleGraph.getIncomingConnections(module)])
    .flatMap(({ resolvedOriginModule }) => resolvedOriginModule ?? []);
  return new Set([...inChunks, ...stylesheets]);
}

/** Files that were copied or emitted, which webpack knows by `sourceFilename`. */
export function findForbiddenAssets(compilation: Compilation, pipeline: Pipeline): Leaks {
  const leaks: Leaks = new Map();
  for (const { name, info } of compilation.getAssets()) {
    if (!info.sourceFilename) continue;
    const file = path.resolve(
      pipeline.root,
      info.copied ? info.sourceFilename : pathOfResource(info.sourceFilename),
    );
    // A replaced asset keeps the name of its original, and its module is judged by what it holds.
    const isReplaced = !info.copied && pipeline.fileRuleFor(file) !== undefined;
    if (pipeline.isForbidden(file) && !isReplaced)
      leaks.set(relativePath(pipeline.root, file), [`Emitted as: ${name}`]);
  }
  return leaks;
}

/** The files whose content a module holds. */
function sourcesOf(module: Module, pipeline: Pipeline): string[] {
  const file = fileOf(module);
  if (!file) return [];
  const contentOf = (source: string, notes?: Note[]): string =>
    path.resolve(pipeline.root, replacementIn(notes) ?? pipeline.fileRuleFor(source)?.replacement ?? source);
  const own = contentOf(file, notesOf(module));
  const record = readingsOf(module);
  if (!record?.wired.length && !isStylesheet(file)) return [own];

  // A stylesheet's dependencies are its partials and, once it is extracted, its imports and images.
  const others = fileDependenciesOf(module).filter(
    (dependency) =>
      dependency !== file &&
      !record?.touched.includes(dependency) &&
      path.basename(dependency) !== 'package.json',
  );
  const partials = (record?.served ?? []).map((partial) => contentOf(partial.file, partial.notes));
  return [own, ...partials, ...others.map((dependency) => contentOf(dependency))];
}
