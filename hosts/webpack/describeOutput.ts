import path from 'node:path';
import type { Asset, Compilation, Module, sources } from 'webpack';
import type { OutputFile } from '../../variants';
import { bytesOf } from '../webpack-rspack/assets';
import { withChildren } from '../webpack-rspack/children';
import { pathOfResource } from '../../plugins/modules';
import type { ModuleDescriber } from './describeModules';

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
