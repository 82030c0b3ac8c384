// Rspack's modules as the plain data that the audit takes. Each property is a call into native code, so few are read.
import { relativePath } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import type { BuiltModule, Pipeline } from '../../variants';
import { importChain } from '../webpack-rspack/importChain';
import { markShipping, type Graph } from '../webpack-rspack/markShipping';
import { readsOf, toolOf } from '../webpack-rspack/reads';
import { pathOfResource } from '../../plugins/modules';
import { makesCss } from '../webpack-rspack/serve';
import { nameOfLoader, type LoaderReads } from '../webpack-rspack/serve/recorder';
import { LOADER } from './addLoader';
import { asRspack, asWebpack, loadersIn } from './internals';
import type { ModuleReads } from './serveLoaders';
import type { Compilation, Module, NormalModule } from '../../plugins/module-swap/rspack/types';

const EXTRACTED_CSS = 'css/mini-extract';

/** By file. There are none for a module that only native loaders have seen. */
type Reads = Map<string, ModuleReads[]>;

export class ModuleDescriber {
  /** By identifier, until the module is built again or leaves the build. */
  private known = new Map<string, BuiltModule>();

  constructor(private readonly pipeline: Pipeline) {}

  forget(module: Module): void {
    this.known.delete(module.identifier());
  }

  /** Call it when the chunks are made but not yet concatenated, while each module is still itself. */
  describeAll(compilation: Compilation, all: Reads): BuiltModule[] {
    const { chunks, chunkGraph, moduleGraph } = compilation;
    const shipped = new Set([...chunks].flatMap((chunk) => chunkGraph.getChunkModules(chunk)));
    const extracted = [...shipped].filter(({ type }) => type === EXTRACTED_CSS);
    // In production, the script that stands for extracted CSS is dropped, while the module that holds its rules stays.
    const importers = new Map(
      extracted.map((module) => [module, moduleGraph.getIncomingConnections(module)[0]?.originModule]),
    );
    for (const importer of importers.values()) if (importer) shipped.add(importer);

    const graph = graphOf(compilation, this.pipeline.root);
    const before = this.known;
    this.known = new Map();
    return [...compilation.modules].map((module) => {
      const identifier = module.identifier();
      const importer = importers.get(module);
      const described = (!importer && before.get(identifier)) || describe(module, identifier, importer, all);
      this.known.set(identifier, described);
      markShipping(described, module, shipped.has(module), graph, this.pipeline);
      // The last build's objects are no longer backed by anything.
      described.content = contentOf(module);
      return described;
    });
  }
}

/** Made inside `describeAll`, this closure would keep every earlier build in memory. */
const contentOf = (module: Module): BuiltModule['content'] => lazy(() => module.originalSource()?.source());

function graphOf(compilation: Compilation, root: string): Graph<Module> {
  const runtimes = lazy(() => [...new Set([...compilation.chunks].flatMap(({ runtime }) => [...runtime]))]);
  const nameOf = (link: Module): string => {
    const file = link.nameForCondition();
    return file ? relativePath(root, file) : link.readableIdentifier();
  };
  return {
    hasUsedExport(module) {
      const used = compilation.moduleGraph.getUsedExports(module, runtimes());
      return Array.isArray(used) && used.length > 0;
    },
    routeTo: (module, isInlined) =>
      importChain(asWebpack(compilation), asWebpack(module), isInlined).map((link) => nameOf(asRspack(link))),
  };
}

/** Extracted CSS is described as the script that it was taken out of. */
function describe(
  module: Module,
  identifier: string,
  importer: Module | null | undefined,
  all: Reads,
): BuiltModule {
  const maker = importer ?? module;
  const { resource } = maker as Partial<NormalModule>;
  const own = resource && pathOfResource(resource);
  const file = (importer && module.nameForCondition()) || own;
  const makerIdentifier = importer?.identifier() ?? identifier;
  const tool = toolOf(
    loadersIn(makerIdentifier).flatMap((loader) => (loader === LOADER ? [] : nameOfLoader(loader))),
  );
  const isStyle = makesCss(file ?? '', identifier);
  const dependencies = (): string[] => [...maker.buildInfo.fileDependencies];
  // An extracted stylesheet is compiled as a module that is in no graph. What that one read counts for its file.
  const isMaker = (one: ModuleReads): boolean =>
    makerIdentifier.includes('cssExtractLoader') || one.identifier === makerIdentifier;
  const kept = tool && own ? all.get(own)?.filter(isMaker) : undefined;
  const reads =
    kept &&
    readsOf(joinRuns(kept.flatMap(({ runs }) => runs)), {
      file: own,
      tool: tool!,
      makesCss: isStyle,
      dependencies,
    });
  return { file, tool, reads, isStylesheet: isStyle, isShipped: false, content: () => undefined };
}

const joinRuns = (runs: LoaderReads[]): Omit<LoaderReads, 'key' | 'isVolatile'> => ({
  lookups: runs.flatMap(({ lookups }) => lookups),
  records: runs.flatMap(({ records }) => records),
  touched: runs.flatMap(({ touched }) => touched),
  declared: runs.flatMap(({ declared }) => declared),
});
