import path from 'node:path';
import type { Asset, Compilation, Module, sources } from 'webpack';
import { definedValuesOf } from '../../../shared/bundler/internals/compilation';
import type { BuiltModule, OutputFile } from '../../../variants/audit/buildResult';
import { withChildren } from '../../webpack-rspack/children';
import { pathOfResource } from '../../../plugins/modules';
import type { ModuleDescriber } from './describeModules';

/** A plugin's asset may have no more than `source` and `size`. */
export function bytesOf(source: sources.Source): Buffer {
  if (typeof source.buffer === 'function') return source.buffer();
  const content = source.source();
  return Buffer.isBuffer(content) ? content : Buffer.from(content);
}

export class OutputDescriber {
  private readonly known = new WeakMap<sources.Source, OutputFile>();
  private latest!: Compilation;

  constructor(private readonly modules: ModuleDescriber) {}

  describeAll(compilation: Compilation): OutputFile[] {
    this.latest = compilation;
    return compilation.getAssets().map((asset) => {
      let file = this.known.get(asset.source);
      if (file?.name !== asset.name) this.known.set(asset.source, (file = this.describe(asset)));
      return file;
    });
  }

  /** A description outlives its build, so its closures must not hold the compilation. */
  private describe({ name, source, info: { sourceFilename: from, copied } }: Asset): OutputFile {
    return {
      name,
      content: () => bytesOf(source),
      source: from && path.resolve(this.latest.compiler.context, copied ? from : pathOfResource(from)),
      tool: copied ? 'copy-webpack-plugin' : undefined,
      modules: () => this.modules.descriptionsOf(modulesBehind(name, this.latest)),
    };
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
