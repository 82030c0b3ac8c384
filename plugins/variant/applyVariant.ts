import path from 'node:path';
import type { Compilation, Compiler } from 'webpack';
import { guardCaches } from '../../shared/cache';
import { isWithin } from '../../shared/paths';
import { invalidOptions } from '../../shared/validateOptions';
import { ModuleSwapPlugin } from '../module-swap';
import { addDefinitions } from './addDefinitions';
import { addLoaders } from './addLoaders';
import { ChildMemory, withChildren } from './children';
import { collectNotes, type NotesByFile } from './collectNotes';
import { findUnused } from './findUnused';
import { addGuard } from './guard';
import { PLUGIN_NAME, toWebpackError } from './modules';
import { Pipeline } from './pipeline';
import { createReport, writeReport } from './report';
import type { Variant } from './resolveVariant';
import { handlePartials, partialsOf } from './sass';
import { trackReplacedAssets } from './trackReplacedAssets';

export function applyVariant(compiler: Compiler, variant: Variant, reportOption: string | undefined): void {
  const pipeline = new Pipeline(variant, compiler.context);
  const { swaps, overlays, limits } = variant;
  const swapPlugin = new ModuleSwapPlugin({ swaps, overlays, limits });

  guardCaches(compiler);
  addLoaders(compiler, pipeline);
  swapPlugin.apply(compiler);
  addDefinitions(compiler, variant);
  handlePartials(compiler, pipeline);
  trackReplacedAssets(compiler, pipeline);
  addGuard(compiler, pipeline);

  const memory = new ChildMemory<NotesByFile>();
  const allNotes = (root: Compilation): NotesByFile =>
    new Map(memory.all(root).flatMap((notes) => [...notes]));

  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.finishModules.tapPromise(PLUGIN_NAME, async () => {
      memory.set(compilation, await collectNotes(compilation, pipeline));
      for (const module of compilation.modules) {
        for (const { file } of partialsOf(module)?.partials ?? [])
          swapPlugin.markOverlayUsed(compilation, file);
      }
    });
  });

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.afterSeal.tap(PLUGIN_NAME, () => {
      const unused = findUnused(allNotes(compilation), pipeline);
      // A module that failed may have held the match.
      if (!hasErrors(compilation))
        compilation.warnings.push(...unused.map((error) => toWebpackError(compilation, error)));
    });
  });

  if (reportOption === undefined) return;
  const file = path.resolve(
    compiler.context,
    reportOption.replaceAll('[variant]', () => variant.name),
  );
  // The output path gets its default after plugins are applied.
  compiler.hooks.afterPlugins.tap(PLUGIN_NAME, () => {
    if (!isWithin(compiler.outputPath, file)) return;
    throw invalidOptions(
      PLUGIN_NAME,
      'report is inside the output folder, from where it would ship. Put it elsewhere.',
    );
  });
  compiler.hooks.afterEmit.tapPromise(PLUGIN_NAME, async (compilation) => {
    if (hasErrors(compilation)) return;
    await writeReport(
      file,
      createReport(allNotes(compilation), swapPlugin.replacementsIn(compilation), pipeline),
    );
  });
}

const hasErrors = (root: Compilation): boolean => withChildren(root).some(({ errors }) => errors.length > 0);
