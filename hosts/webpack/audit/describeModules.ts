// webpack's modules as the plain data that the audit takes.
import path from 'node:path';
import type { Compilation, Module } from 'webpack';
import { wasLeftAlone } from '../../../shared/bundler/cache/record';
import { isForeign, packageNameOf } from '../../../shared/bundler/chain';
import { buildStampOf, fileDependenciesOf, loadersOf } from '../../../shared/bundler/internals/buildInfo';
import { relativePath } from '../../../shared/files/paths';
import { getOrCreate } from '../../../shared/objects';
import { isStylesheet } from '../../../shared/text/languageOf';
import type { BuiltModule } from '../../../variants/audit/buildResult';
import type { Pipeline } from '../../../variants/view/pipeline';
import { fileOf } from '../../../plugins/modules';
import { readingsOf } from '../../webpack-rspack/serve/readings';
import { importChain, reasonsToKeep } from '../../webpack-rspack/importChain';
import { markShipping, type Graph } from '../../webpack-rspack/markShipping';
import { readsOf, toolOf } from '../../webpack-rspack/reads';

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
          ? getOrCreate(this.known, rulesOf(module), () => describeExtracted(module, compilation))
          : getOrCreate(this.known, buildStampOf(module), () => describe(module));
      markShipping(described, module, shipped.has(module), graph, this.pipeline);
      this.latest.set(module, described);
      return described;
    });
  }

  /** The modules of a chunk, with concatenated ones taken apart. */
  descriptionsOf(modules: Module[]): BuiltModule[] {
    return modules
      .flatMap((module) => (module as { modules?: Module[] }).modules ?? module)
      .flatMap((module) => this.latest.get(module) ?? []);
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
  const isStyle = isStylesheet(file ?? '') || /[?&]type=style\b/.test(module.identifier());
  const tool = toolOf(loaders);
  return {
    file,
    tool,
    isShipped: false,
    isUnchanged: wasLeftAlone(module),
    isStylesheet: isStyle,
    content: () => contentOf(module),
    reads:
      tool === undefined
        ? undefined
        : readsOf(file, readingsOf(module), () => fileDependenciesOf(module), tool, isStyle),
  };
}

/** The rules of one file, which the plugin took out of the script that imports it. */
function describeExtracted(module: Module, { moduleGraph }: Compilation): BuiltModule {
  const rules = rulesOf(module);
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

/** The same buffer for as long as the rules are the same. */
function rulesOf(module: Module): Buffer {
  const { content = '' } = module as { content?: Buffer | string };
  return typeof content === 'string' ? Buffer.from(content) : content;
}

function contentOf(module: Module): Buffer | string | undefined {
  const source = module.originalSource();
  return source ? source.source() : (module as { request?: string }).request?.toString();
}
