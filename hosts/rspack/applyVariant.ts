import { Swapper } from '../../plugins/module-swap/rspack/attach';
import { memoryOf } from '../../plugins/module-swap/rspack/memory';
import { NAME, type Compilation, type Compiler } from '../../plugins/module-swap/rspack/types';
import {
  asErrors,
  asWarnings,
  definitionsOf,
  type BuiltModule,
  type Diagnostic,
  type FileRecord,
  type VariantBuild,
  type VariantOptions,
  type View,
} from '../../variants';
import { serveToTypeScript } from '../typescript';
import { driveBuild, openBuild, type Bundler, type Framework } from '../webpack-rspack/driveBuild';
import { addLoader } from './addLoader';
import { ModuleDescriber } from './describeModules';
import { describeOutput } from './describeOutput';
import { asRspack, asWebpack, definedValuesOf } from './internals';
import { serveToLoaders, type ModuleReads } from './serveLoaders';
import { servePlugins } from './servePlugins';

export type { Framework };

/** What is remembered of each file. Change `FORMAT` with its shape, and a disk cache is rebuilt. */
const [LOADED, READ, SERVED, FORMAT] = ['loaded', 'read by loaders', 'served to plugins', 2];

/** Gives a way to get the view of the build in progress. */
export function applyVariant(compiler: Compiler, options: VariantOptions, framework?: Framework): () => View {
  const [build, reporter] = openBuild(asWebpack(compiler), options, 'Rspack');
  const { view } = build;
  const { pipeline, variant } = view;
  const { swaps = [], overlays = [], limits = [], provide = {} } = variant;
  const currentView = (): View => build.view;
  const memory = memoryOf(compiler);
  memory.cacheName = view.name;
  memory.dependOn(() => `${FORMAT} ${view.key} ${view.root}`);

  addLoader(compiler, { pipeline, onResult: (record) => memory.remember(record.asked, LOADED, '', record) });
  const hasRules = pipeline.hasRoutes || limits.length > 0;
  const swapper = hasRules
    ? new Swapper(compiler, { swaps, overlays, limits, suffixes: pipeline.overlays.suffixes }, view.root)
    : undefined;
  const definitions = definitionsOf(variant);
  if (Object.keys(definitions).length > 0) new compiler.rspack.DefinePlugin(definitions).apply(compiler);
  if (Object.keys(provide).length > 0) new compiler.rspack.ProvidePlugin(provide).apply(compiler);
  const wireTypeScript = serveToTypeScript(asWebpack(compiler), currentView, build.configFile, {
    reporter,
    // Rspack keeps no data of ours with a module, so a swap's use is told from the files that were served.
    markSwapUsed: () => {},
  });
  serveToLoaders(compiler, build, wireTypeScript, (file, reads) =>
    memory.remember(file, READ, reads.identifier, reads),
  );
  servePlugins(compiler, currentView, (record) => memory.remember(record.asked, SERVED, '', record));

  const describer = new ModuleDescriber(pipeline);
  let modules: BuiltModule[] = [];
  let audited: Set<string> | undefined;
  compiler.hooks.thisCompilation.tap(NAME, (root) => {
    if (audited) root.hooks.buildModule.tap(NAME, (module) => describer.forget(module));
    [modules, audited] = [[], undefined];
  });
  compiler.hooks.compilation.tap(NAME, (compilation) => {
    const isChild = compilation.compiler !== compiler;
    compilation.hooks.optimizeChunkModules.tap({ name: NAME, stage: -1000 }, () => {
      const reads = memory.recall<ModuleReads>(READ, compilation);
      const described = (isChild ? new ModuleDescriber(pipeline) : describer).describeAll(compilation, reads);
      // A child's modules may be gone by the time of the audit.
      if (isChild) for (const module of described) module.content();
      modules = modules.concat(described);
    });
  });

  const recall = <Fact>(topic: string, root: Compilation): Fact[] =>
    [...memory.recall<Fact>(topic, root).values()].flat();
  const collect = (root: Compilation): Diagnostic[] => {
    const failures = swapper?.settle(root) ?? [];
    if (swapper) build.ledger = swapper.state.ledger;
    const reads = recall<ModuleReads>(READ, root);
    const byLoaders = reads.flatMap(({ runs }) =>
      runs.flatMap(({ records }) => records.filter(({ isServed }) => isServed)),
    );
    const [loaded, served] = [recall<FileRecord>(LOADED, root), recall<FileRecord>(SERVED, root)];
    for (const record of [...byLoaders, ...served, ...loaded]) build.keep(record);
    markSwapsServed(build, new Set([...byLoaders, ...served].map(({ file }) => file)));
    return [
      ...asErrors('config', failures),
      ...asErrors(
        'source',
        served.flatMap(({ error }) => error ?? []),
      ),
      ...asWarnings(
        'source',
        [...loaded, ...reads, ...served].flatMap(({ warnings }) => warnings),
      ),
    ];
  };
  const bundler: Bundler = {
    cleansLater: true,
    isWhole: () => !compiler.options.lazyCompilation,
    collect: (root) => collect(asRspack(root)),
    describe(given) {
      const root = asRspack(given);
      const names = Object.keys(root.assets);
      if (audited && names.every((name) => audited!.has(name))) return undefined;
      audited = new Set(names);
      const served = [...memory.recall(SERVED, root).keys()];
      const { uniqueName, publicPath, library } = root.outputOptions;
      const configured = [JSON.stringify([uniqueName, publicPath, library]), definedValuesOf(compiler)];
      return { modules, output: describeOutput(root, served), served, configured };
    },
  };
  driveBuild(asWebpack(compiler), [build, reporter], bundler, framework);
  return currentView;
}

/** A swap is in use if a tool was handed its target, though Rspack never resolved that. */
function markSwapsServed({ ledger, view: { variant, router } }: VariantBuild, files: Set<unknown>): void {
  for (const [index, { to }] of files.size > 0 ? (variant.swaps ?? []).entries() : []) {
    const target = typeof to === 'string' && router.findTarget(to);
    if (target && router.layersOf(target).some((file) => files.has(file))) ledger.swaps.add(index);
  }
}
