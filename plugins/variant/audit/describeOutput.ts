import path from 'node:path';
import type { Compilation, Module, sources } from 'webpack';
import { definedValuesOf } from '../../../shared/bundler/internals/compilation';
import type { BuiltModule, OutputFile } from '../../../variants/audit/build';
import { withChildren } from '../children';
import { pathOfResource } from '../modules';
import type { ModuleDescriber } from './describeModules';

/** A plugin's asset may have no more than `source` and `size`. */
export function bytesOf(source: sources.Source): Buffer {
  if (typeof source.buffer === 'function') return source.buffer();
  const content = source.source();
  return Buffer.isBuffer(content) ? content : Buffer.from(content);
}

export class OutputDescriber {
  private readonly known = new WeakMap<sources.Source, OutputFile>();

  constructor(private readonly modules: ModuleDescriber) {}

  describeAll(compilation: Compilation): OutputFile[] {
    return compilation.getAssets().map(({ name, source, info }) => {
      let file = this.known.get(source);
      if (file?.name !== name) {
        const { sourceFilename: from, copied } = info;
        file = {
          name,
          content: () => bytesOf(source),
          source: from && path.resolve(compilation.compiler.context, copied ? from : pathOfResource(from)),
          tool: copied ? 'copy-webpack-plugin' : undefined,
        };
        this.known.set(source, file);
      }
      file.modules = () => this.modules.descriptionsOf(modulesBehind(name, compilation));
      return file;
    });
  }
}

/** The modules of the asset's chunk. For an asset that has none, such as a page, those of child compilers. */
function modulesBehind(name: string, root: Compilation): Module[] {
  const compilations = withChildren(root);
  const inChunks = compilations.flatMap(({ chunks, chunkGraph }) =>
    [...chunks]
      .filter(({ files, auxiliaryFiles }) => files.has(name) || auxiliaryFiles.has(name))
      .flatMap((chunk) => chunkGraph.getChunkModules(chunk)),
  );
  return inChunks.length > 0 ? inChunks : compilations.slice(1).flatMap((child) => [...child.modules]);
}

/** The code that webpack adds to the modules. */
export function describeRuntime(root: Compilation): BuiltModule {
  const content = (): string =>
    withChildren(root)
      .flatMap(({ chunks, chunkGraph }) =>
        chunkGraph
          ? [...chunks].flatMap((chunk) => [...chunkGraph.getChunkRuntimeModulesIterable(chunk)])
          : [],
      )
      .map((module) => (module as { getGeneratedCode(): string | null }).getGeneratedCode() ?? '')
      .join('\n');
  return { isShipped: true, content };
}

export function configuredTextOf(compilation: Compilation): string[] {
  const { uniqueName, publicPath, library, chunkLoadingGlobal, devtoolNamespace } = compilation.outputOptions;
  const names = [uniqueName, publicPath, library, chunkLoadingGlobal, devtoolNamespace];
  return [JSON.stringify(names), ...definedValuesOf(compilation)];
}
