import type { Compilation, Compiler } from 'webpack';
import { hasUncompiledModules } from '../../plugins/lazyCompilation';
import { attach as attachSwaps } from '../../plugins/module-swap/attach';
import { fileOf, PLUGIN_NAME } from '../../plugins/modules';
import { guardCaches } from '../../shared/bundler/cache/guard';
import { notesOf } from '../../shared/bundler/cache/record';
import { definedValuesOf } from '../../shared/bundler/internals/compilation';
import { sourceFileSystem } from '../../shared/files/files';
import {
  asErrors,
  asWarnings,
  readPath,
  type BuiltModule,
  type Diagnostic,
  type FileRecord,
  type OutputFile,
  type VariantOptions,
  type View,
} from '../../variants';
import { serveToTypeScript } from '../typescript';
import { ChildMemory, withChildren } from '../webpack-rspack/children';
import { driveBuild, openBuild, type Bundler, type Framework } from '../webpack-rspack/driveBuild';
import { addDefinitions } from './addDefinitions';
import { addLoaders } from './addLoaders';
import { ModuleDescriber } from './describeModules';
import { OutputDescriber } from './describeOutput';
import { loaderReadsOf, serveToLoaders } from './serveLoaders';
import { serveToPlugins } from './servePlugins';
import { skipIdleLoaders } from './skipIdleLoaders';
import { trackReplacedAssets } from './trackReplacedAssets';

export type { Framework };

type Used = Pick<FileRecord, 'file' | 'notes'>;

export function applyVariant(compiler: Compiler, options: VariantOptions, framework?: Framework): void {
  const [build, reporter] = openBuild(compiler, options, 'webpack');
  const { pipeline, variant, root: context } = build.view;
  const currentView = (): View => build.view;

  guardCaches(compiler);
  addLoaders(compiler, pipeline);
  skipIdleLoaders(compiler, currentView);
  const { swaps = [], overlays = [], limits = [] } = variant;
  if (pipeline.hasRoutes || limits.length > 0)
    attachSwaps(
      compiler,
      { swaps, overlays, limits, suffixes: pipeline.overlays.suffixes },
      context,
      (_, { ledger }) => (build.ledger = ledger),
      false,
    );
  addDefinitions(compiler, variant);
  const plugins = serveToPlugins(compiler, currentView);
  const wireTypeScript = serveToTypeScript(compiler, currentView, build.configFile, {
    reporter,
    markSwapUsed: (_, index) => build.ledger.swaps.add(index),
  });
  serveToLoaders(compiler, build, plugins.servedSoFar, wireTypeScript);
  trackReplacedAssets(compiler, pipeline);

  const used = new ChildMemory<Used[]>();
  const modules = new ChildMemory<BuiltModule[]>();
  const moduleDescriber = new ModuleDescriber(pipeline);
  const outputDescriber = new OutputDescriber(moduleDescriber);
  const described = new WeakMap<Compilation, Set<OutputFile>>();
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.finishModules.tap(PLUGIN_NAME, () =>
      used.set(compilation, filesUsedIn(compilation, build.view)),
    );
    compilation.hooks.optimizeChunkModules.tap({ name: PLUGIN_NAME, stage: -1000 }, () => {
      modules.set(compilation, moduleDescriber.describeAll(compilation));
    });
  });

  const bundler: Bundler = {
    sourcesOf: (root) => sourceFileSystem(root.inputFileSystem),
    isWhole: (root) => !hasUncompiledModules(root),
    ignoresOutputFolder: framework !== undefined,
    collect(root) {
      const served = [...plugins.servedIn(root).values()];
      for (const record of [...served, ...used.all(root).flat()]) build.keep(record);
      return untoldMistakes(served, root);
    },
    describe(root) {
      const output = outputDescriber.describeAll(root);
      const before = described.get(root);
      if (before && output.every((file) => before.has(file))) return undefined;
      described.set(root, new Set(output));
      const { uniqueName, publicPath, library } = root.outputOptions;
      return {
        modules: modules.all(root).flat(),
        output,
        served: [...plugins.servedIn(root).keys()],
        configured: [JSON.stringify([uniqueName, publicPath, library]), ...definedValuesOf(root)],
      };
    },
  };
  driveBuild(compiler, [build, reporter], bundler, framework);
}

/** What the variant did to each file of a compilation, whether or not it came from a cache. */
function filesUsedIn({ modules }: Compilation, view: View): Used[] {
  const used = new Map<string, Used>();
  const unknown = new Set<string>();
  for (const module of modules) {
    const file = fileOf(module);
    if (!file) continue;
    const notes = notesOf(module);
    if (notes) used.set(file, { file, notes });
    else if (view.pipeline.usesFor(file).length > 0) unknown.add(file);
    for (const record of loaderReadsOf(module)?.records ?? [])
      if (record.file && record.isServed) used.set(record.file, record);
  }
  // Its loaders ran in another thread, from where no notes come back.
  for (const file of unknown)
    if (!used.has(file))
      used.set(file, { file, notes: readPath(view, file, { isLocated: true }).record.notes });
  return [...used.values()];
}

/** A plugin may take a file that it cannot read for one that is missing, or may have passed the error on. */
function untoldMistakes(served: FileRecord[], root: Compilation): Diagnostic[] {
  const told = withChildren(root).flatMap(({ errors, warnings }) => [...errors, ...warnings]);
  const isNew = (message: string): boolean => !told.some((one) => one.message.includes(message));
  return [
    ...asErrors('source', served.flatMap(({ error }) => error ?? []).filter(isNew)),
    ...asWarnings('source', served.flatMap(({ warnings }) => warnings).filter(isNew)),
  ];
}
