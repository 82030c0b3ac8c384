import type { Compilation, Compiler } from 'webpack';
import { guardCaches } from '../../shared/bundler/cache/guard';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { invalidOptions } from '../../shared/options/validateOptions';
import { asErrors, asWarnings } from '../../variants/build/diagnostics';
import { findUnused } from '../../variants/audit/findUnused';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { openForHost } from '../../variants/openForHost';
import { createReport, writeReport, type NotesByFile, type VariantReport } from '../../variants/report';
import { hasUncompiledModules } from '../../plugins/lazyCompilation';
import { ModuleSwapPlugin } from '../../plugins/module-swap';
import { addDefinitions } from './addDefinitions';
import { addLoaders } from './addLoaders';
import { addAudit } from './audit';
import { ChildMemory, withChildren } from '../webpack-rspack/children';
import { collectNotes } from './collectNotes';
import { PLUGIN_NAME } from '../../plugins/modules';
import { readingsOf } from '../webpack-rspack/serve/readings';
import { serveToLoaders } from './serve/toLoaders';
import { serveToPlugins } from './serve/toPlugins';
import { findUnservedPartials } from '../webpack-rspack/serve/unservedPartials';
import { skipIdleLoaders } from './skipIdleLoaders';
import { trackReplacedAssets } from './trackReplacedAssets';
import { serveToTypeScript } from '../typescript';
import { Verdicts } from '../webpack-rspack/verdicts';
import { viewForEachBuild } from '../webpack-rspack/views';

/** For a framework that runs several compilers, and keeps their output folder itself. */
export interface Framework {
  /** Gets the warnings about what matched nothing in this compiler, in place of the compilation. */
  onUnused?: (warnings: VariantError[]) => void;
  /** Gets this compiler's report, which is then not written. */
  onReport?: (report: VariantReport) => void;
}

export function applyVariant(compiler: Compiler, options: VariantOptions, framework?: Framework): void {
  const { view, configFile, reportFile } = openForHost(options, compiler.context, {
    symlinks: compiler.options.resolve.symlinks,
  });
  const { pipeline, variant } = view;
  const { swaps, overlays, limits } = variant;
  const swapPlugin = new ModuleSwapPlugin({ swaps, overlays, limits });
  const currentView = viewForEachBuild(compiler, view);
  const verdicts = new Verdicts(compiler, variant.strict === true);

  guardCaches(compiler);
  addLoaders(compiler, pipeline);
  skipIdleLoaders(compiler, currentView);
  swapPlugin.applyFrom(compiler, view.root);
  addDefinitions(compiler, variant);
  const { deliveriesIn, deliveredSoFar } = serveToPlugins(compiler, currentView);
  const wireTypeScript = serveToTypeScript(compiler, currentView, configFile, {
    verdicts,
    markSwapUsed: swapPlugin.markSwapUsed.bind(swapPlugin),
  });
  serveToLoaders(compiler, currentView, deliveredSoFar, wireTypeScript);
  trackReplacedAssets(compiler, pipeline);
  addAudit(compiler, currentView, verdicts, {
    servedIn: (root) => [...deliveriesIn(root).keys()],
    ownsOutputFolder: framework === undefined,
  });

  const notes = new ChildMemory<NotesByFile>();
  const unserved = new ChildMemory<VariantError[]>();
  const allNotes = (root: Compilation): NotesByFile =>
    new Map([
      ...[...deliveriesIn(root).values()].flatMap(({ file, notes }) =>
        file ? [[file, notes] as const] : [],
      ),
      ...notes.all(root).flatMap((some) => [...some]),
    ]);

  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.finishModules.tap(PLUGIN_NAME, () => {
      notes.set(compilation, collectNotes(compilation, currentView()));
      unserved.set(compilation, [...findUnservedPartials(compilation, currentView()).values()]);
      for (const module of compilation.modules) {
        for (const { file } of readingsOf(module)?.served ?? [])
          swapPlugin.markOverlayUsed(compilation, file);
      }
    });
  });

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.fileDependencies.addAll(configFile?.files ?? []);
    verdicts.add(compilation, asErrors('source', configFile?.findEdit() ?? []));
    compilation.hooks.afterSeal.tap({ name: PLUGIN_NAME, stage: Infinity }, () => {
      verdicts.add(compilation, asErrors('source', unserved.all(compilation).flat()));
      const told = withChildren(compilation).flatMap(({ errors, warnings }) => [...errors, ...warnings]);
      const isNew = ({ message }: VariantError): boolean =>
        !told.some((one) => one.message.includes(message));
      for (const { file, error, warnings } of deliveriesIn(compilation).values()) {
        if (file) swapPlugin.markOverlayUsed(compilation, file);
        verdicts.add(compilation, [
          ...asErrors('source', error && isNew(error) ? error : []),
          ...asWarnings('source', warnings.filter(isNew)),
        ]);
      }
    });
  });

  // After ModuleSwapPlugin has spoken for its own rules.
  compiler.hooks.afterCompile.tap({ name: PLUGIN_NAME, stage: 100 }, (root) => {
    if (root.compiler !== compiler) return;
    // A module that failed, or is yet to be compiled, may hold the match.
    const unused = hasErrors(root) || hasUncompiledModules(root) ? [] : findUnused(allNotes(root), pipeline);
    if (!framework?.onUnused) return verdicts.add(root, asWarnings('source', unused));
    const ofSwaps = root.warnings.filter(
      (warning): warning is VariantError =>
        warning instanceof VariantError && warning.message.includes('matched nothing'),
    );
    root.warnings = root.warnings.filter((warning) => !ofSwaps.includes(warning as VariantError));
    framework.onUnused([...ofSwaps, ...unused]);
  });

  if (reportFile === undefined && !framework?.onReport) return;
  // The output path gets its default after plugins are applied.
  compiler.hooks.afterPlugins.tap(PLUGIN_NAME, () => {
    if (reportFile === undefined || !isWithin(compiler.outputPath, reportFile)) return;
    throw invalidOptions(
      PLUGIN_NAME,
      'report is inside the output folder, from where it would ship. Put it elsewhere.',
    );
  });
  compiler.hooks.afterEmit.tap(PLUGIN_NAME, (compilation) => {
    if (hasErrors(compilation)) return;
    const swapped = swapPlugin.replacementsIn(compilation);
    const report = createReport(allNotes(compilation), swapped, pipeline);
    if (framework?.onReport) framework.onReport(report);
    else writeReport(reportFile!, report);
  });
}

const hasErrors = (root: Compilation): boolean => withChildren(root).some(({ errors }) => errors.length > 0);
