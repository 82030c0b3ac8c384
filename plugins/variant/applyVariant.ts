import type { Compilation, Compiler } from 'webpack';
import { guardCaches } from '../../shared/bundler/cache/guard';
import { isWithin } from '../../shared/files/paths';
import { invalidOptions } from '../../shared/options/validateOptions';
import { findUnused } from '../../variants/audit/findUnused';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { openForHost } from '../../variants/openForHost';
import { createReport, writeReport, type NotesByFile } from '../../variants/report';
import { ModuleSwapPlugin } from '../module-swap';
import { addDefinitions } from './addDefinitions';
import { addLoaders } from './addLoaders';
import { ChildMemory, withChildren } from './children';
import { collectNotes } from './collectNotes';
import { addGuard } from './guard';
import { PLUGIN_NAME, toWebpackError } from './modules';
import { readingsOf } from './serve/readings';
import { serveToLoaders } from './serve/toLoaders';
import { serveToPlugins } from './serve/toPlugins';
import { findUnservedPartials } from './serve/unservedPartials';
import { trackReplacedAssets } from './trackReplacedAssets';
import { viewForEachBuild } from './views';

export function applyVariant(compiler: Compiler, options: VariantOptions): void {
  const { view, configFile, reportFile } = openForHost(options, compiler.context, {
    symlinks: compiler.options.resolve.symlinks,
  });
  const { pipeline, variant } = view;
  const { swaps, overlays, limits } = variant;
  const swapPlugin = new ModuleSwapPlugin({ swaps, overlays, limits });
  const currentView = viewForEachBuild(compiler, view);

  guardCaches(compiler);
  addLoaders(compiler, pipeline);
  swapPlugin.applyFrom(compiler, view.root);
  addDefinitions(compiler, variant);
  serveToLoaders(compiler, currentView);
  const deliveriesIn = serveToPlugins(compiler, currentView);
  trackReplacedAssets(compiler, pipeline);
  addGuard(compiler, pipeline);

  const memory = new ChildMemory<NotesByFile>();
  const allNotes = (root: Compilation): NotesByFile =>
    new Map([
      ...[...deliveriesIn(root).values()].flatMap(({ file, notes }) =>
        file ? [[file, notes] as const] : [],
      ),
      ...memory.all(root).flatMap((notes) => [...notes]),
    ]);

  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.finishModules.tap(PLUGIN_NAME, () => {
      memory.set(compilation, collectNotes(compilation, currentView()));
      for (const error of findUnservedPartials(compilation, currentView()).values())
        compilation.errors.push(toWebpackError(compilation, error));
      for (const module of compilation.modules) {
        for (const { file } of readingsOf(module)?.served ?? [])
          swapPlugin.markOverlayUsed(compilation, file);
      }
    });
  });

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.fileDependencies.addAll(configFile?.files ?? []);
    const edit = configFile?.findEdit();
    if (edit) compilation.errors.push(toWebpackError(compilation, edit));
    compilation.hooks.afterSeal.tap(PLUGIN_NAME, () => {
      const unused = findUnused(allNotes(compilation), pipeline);
      // A module that failed may have held the match.
      if (!hasErrors(compilation))
        compilation.warnings.push(...unused.map((error) => toWebpackError(compilation, error)));
    });
  });

  if (reportFile === undefined) return;
  // The output path gets its default after plugins are applied.
  compiler.hooks.afterPlugins.tap(PLUGIN_NAME, () => {
    if (!isWithin(compiler.outputPath, reportFile)) return;
    throw invalidOptions(
      PLUGIN_NAME,
      'report is inside the output folder, from where it would ship. Put it elsewhere.',
    );
  });
  compiler.hooks.afterEmit.tapPromise(PLUGIN_NAME, async (compilation) => {
    if (hasErrors(compilation)) return;
    await writeReport(
      reportFile,
      createReport(allNotes(compilation), swapPlugin.replacementsIn(compilation), pipeline),
    );
  });
}

const hasErrors = (root: Compilation): boolean => withChildren(root).some(({ errors }) => errors.length > 0);
