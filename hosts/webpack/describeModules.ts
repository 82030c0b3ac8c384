// webpack's modules as the plain data that the audit takes.
import path from 'node:path';
import type { Compilation, Module } from 'webpack';
import { wasLeftAlone } from '../../shared/bundler/cache/record';
import { isForeign, packageNameOf } from '../../shared/bundler/chain';
import { buildStampOf, fileDependenciesOf, loadersOf } from '../../shared/bundler/internals/buildInfo';
import { relativePath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import type { BuiltModule, Pipeline } from '../../variants';
import { fileOf } from '../../plugins/modules';
import { makesCss } from '../webpack-rspack/serve';
import { extractedRulesOf, innerModulesOf } from './internals';
import { loaderReadsOf } from './serveLoaders';
import { importChain, reasonsToKeep } from '../webpack-rspack/importChain';
import { markShipping, type Graph } from '../webpack-rspack/markShipping';
import { readsOf, toolOf } from '../webpack-rspack/reads';

const EXTRACTED_CSS = 'css/mini-extract';

export class ModuleDescriber {
  /** A description outlives its build, so its closures must not hold the compilation. */
  private readonly known = new WeakMap<object, BuiltModule>();
  private readonly latest = new WeakMap<Module, BuiltModule>();

  constructor(private readonly pipeline: Pipeline) {}

  /** Call it when the chunks are made but not yet concatenated, while each module is still itself. */
  describeAll(compilation: Compilation): BuiltModule[] {
    const shipped = shippedModules(compilation);
    const graph = graphOf(compilation, this.pipeline.root);
    return [...compilation.modules].map((module) => {
      const described =
        module.type === EXTRACTED_CSS
          ? getOrCreate(this.known, extractedRulesOf(module), () => describeExtracted(module, compilation))
          : getOrCreate(this.known, buildStampOf(module), () => describe(module));
      markShipping(described, module, shipped.has(module), graph, this.pipeline);
      this.latest.set(module, described);
      return described;
    });
  }

  /** The modules of a chunk, with concatenated ones taken apart. */
  descriptionsOf(modules: Module[]): BuiltModule[] {
    return modules.flatMap(innerModulesOf).flatMap((module) => this.latest.get(module) ?? []);
  }
}

/** In production, the script that stands for extracted CSS is dropped, while the module that holds its rules stays. */
function shippedModules({ modules, chunkGraph, moduleGraph }: Compilation): Set<Module> {
  const inChunks = [...modules].filter((module) => chunkGraph.getNumberOfModuleChunks(module) > 0);
  const stylesheets = inChunks
    .filter(({ type }) => type === EXTRACTED_CSS)
    .flatMap((module) => [...moduleGraph.getIncomingConnections(module)])
    .flatMap(({ resolvedOriginModule }) => resolvedOriginModule ?? []);
  return new Set([...inChunks, ...stylesheets]);
}

function graphOf(compilation: Compilation, root: string): Graph<Module> {
  const nameOf = (link: Module): string => {
    const file = fileOf(link) ?? link.nameForCondition();
    return file ? relativePath(root, file) : link.readableIdentifier(compilation.requestShortener);
  };
  return {
    hasUsedExport(module) {
      const used = compilation.moduleGraph.getUsedExports(module, undefined);
      return typeof used === 'object' && used !== null && used.size > 0;
    },
    routeTo: (module, isInlined) => importChain(compilation, module, isInlined).map(nameOf),
    reasonsToKeep: (module) =>
      reasonsToKeep(compilation, module).map((reason) => `webpack kept it: ${reason}`),
  };
}

function describe(module: Module): BuiltModule {
  const loaders = loadersOf(module).filter(isForeign).map(packageNameOf);
  const file = fileOf(module);
  const isStyle = makesCss(file ?? '', module.identifier());
  const tool = toolOf(loaders);
  return {
    file,
    tool,
    isShipped: false,
    isUnchanged: wasLeftAlone(module),
    isStylesheet: isStyle,
    content: () => module.originalSource()?.source(),
    reads:
      tool === undefined
        ? undefined
        : readsOf(loaderReadsOf(module), {
            file,
            tool,
            makesCss: isStyle,
            dependencies: () => fileDependenciesOf(module),
          }),
  };
}

/** The rules of one file, which the plugin took out of the script that imports it. */
function describeExtracted(module: Module, { moduleGraph }: Compilation): BuiltModule {
  const rules = extractedRulesOf(module);
  const origin = [...moduleGraph.getIncomingConnections(module)][0]?.resolvedOriginModule;
  const { tool, reads, file: importer } = origin ? describe(origin) : ({} as Partial<BuiltModule>);
  const named = module.nameForCondition() ?? '';
  return {
    file: path.isAbsolute(named) ? named : importer,
    tool: tool ?? 'css-loader',
    reads,
    isShipped: false,
    isStylesheet: true,
    content: () => rules,
  };
}
