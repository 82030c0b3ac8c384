import type { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { invalidOptions } from '../../shared/options/validateOptions';
import { asErrors, asWarnings, type Diagnostic } from '../../variants/build/diagnostics';
import { findUnused } from '../../variants/audit/findUnused';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { definitionsOf } from '../../variants/build/definitions';
import { openForHost } from '../../variants/openForHost';
import { createReport, writeReport, type VariantReport } from '../../variants/report';
import type { View } from '../../variants/view';
import { diagnose } from '../../variants/layers/diagnostics';
import { withChildren } from '../webpack-rspack/children';
import { PLUGIN_NAME } from '../../plugins/modules';
import { serveToTypeScript } from '../typescript';
import { Verdicts } from '../webpack-rspack/verdicts';
import { addLoader } from './addLoader';
import { Swapper } from '../../plugins/module-swap/rspack/attach';
import { Auditor } from './auditor';
import { memoryOf } from '../../plugins/module-swap/rspack/memory';
import { recordOf, TOPICS } from './record';
import { serveLoaders } from './serveLoaders';
import { servePlugins } from './servePlugins';
import type { Compilation, Compiler } from '../../plugins/module-swap/rspack/types';

/** For a framework that runs several compilers, and keeps their output folder itself. */
export interface Framework {
  /** Gets the warnings about what matched nothing in this compiler, and gives those that are to be shown. */
  onUnused(warnings: VariantError[]): VariantError[];
  /** Gets this compiler's report, and gives the one to write. */
  onReport(report: VariantReport): VariantReport;
}

/** Gives a way to get the view of the build in progress. */
export function applyVariant(compiler: Compiler, options: VariantOptions, framework?: Framework): () => View {
  const { view, configFile, reportFile } = openForHost(options, compiler.context, {
    symlinks: compiler.options.resolve.symlinks,
  });
  const { pipeline, variant } = view;
  const { swaps = [], overlays = [], limits = [], provide = {} } = variant;
  const memory = memoryOf(compiler);
  memory.cacheName = view.name;
  memory.dependOn(() => `${view.key} ${view.root}`);

  let current = view;
  compiler.hooks.thisCompilation.tap(
    { name: PLUGIN_NAME, stage: -Infinity },
    () => void (current = view.snapshot()),
  );
  const currentView = (): View => current;

  addLoader(compiler, {
    pipeline,
    onResult: (file, outcome) => memory.remember(file, TOPICS.steps, '', outcome),
  });
  const hasRules = swaps.length + overlays.length + limits.length > 0;
  const swapper = hasRules ? new Swapper(compiler, { swaps, overlays, limits }, view.root) : undefined;
  const definitions = definitionsOf(variant);
  if (Object.keys(definitions).length > 0) new compiler.rspack.DefinePlugin(definitions).apply(compiler);
  if (Object.keys(provide).length > 0) new compiler.rspack.ProvidePlugin(provide).apply(compiler);
  const verdicts = new Verdicts(compiler as never, false);
  const wireTypeScript = serveToTypeScript(
    compiler as never,
    currentView,
    configFile,
    // Rspack keeps no data of ours with a module, so a swap's use is told from the files that were served.
    { verdicts, markSwapUsed: () => {} },
  );
  serveLoaders(compiler, currentView, wireTypeScript, (file, found) =>
    memory.remember(file, TOPICS.readings, found.identifier, found),
  );
  servePlugins(compiler, currentView, (asked, delivered) =>
    memory.remember(asked, TOPICS.deliveries, '', delivered),
  );

  const add = (root: Compilation, findings: Diagnostic[]): void =>
    verdicts.add(
      root as never,
      variant.strict ? findings.map((one) => ({ ...one, severity: 'error' })) : findings,
    );
  const auditor = new Auditor(compiler, view, memory);

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (root) => {
    root.hooks.afterSeal.tap({ name: PLUGIN_NAME, stage: Infinity } as never, () => {
      root.fileDependencies.addAll(configFile?.files ?? []);
      const record = recordOf(root, memory, current);
      const failures = swapper?.settle(root) ?? [];
      if (swapper) markServed(swapper, record.unresolved, current);
      const ofSwaps = swapper ? diagnose(swapper.session) : { errors: [], warnings: [] };
      add(root, asErrors('source', configFile?.findEdit() ?? []));
      add(root, [
        ...asErrors('source', [...failures, ...ofSwaps.errors, ...record.errors]),
        ...asWarnings('source', record.warnings),
      ]);
      add(root, auditor.judge(root, current, record.served));
      // A module that failed, or is yet to be compiled, may hold the match.
      const isComplete = !hasErrors(root) && !compiler.options.lazyCompilation;
      const unused = isComplete ? [...ofSwaps.warnings, ...findUnused(record.notes, pipeline)] : [];
      add(root, asWarnings('source', framework ? framework.onUnused(unused) : unused));
    });
  });
  compiler.hooks.emit.tap({ name: PLUGIN_NAME, stage: Infinity }, (root) => {
    add(root, auditor.judgeLateFiles(root, current));
    // Rspack empties the folder only after this hook.
    const leftovers = compiler.options.output.clean ? [] : auditor.judgeLeftovers(root);
    add(root, framework ? leftovers.filter(({ code }) => code !== 'leftover-files') : leftovers);
    verdicts.withholdOutputIfFailed(root as never);
  });

  if (reportFile === undefined) return currentView;
  // The output path gets its default after plugins are applied.
  compiler.hooks.afterPlugins.tap(PLUGIN_NAME, () => {
    if (!isWithin(compiler.outputPath, reportFile)) return;
    throw invalidOptions(
      PLUGIN_NAME,
      'report is inside the output folder, from where it would ship. Put it elsewhere.',
    );
  });
  compiler.hooks.afterEmit.tap(PLUGIN_NAME, (root) => {
    if (hasErrors(root)) return;
    const swapped = swapper?.session.ledger.replacements() ?? [];
    const report = createReport(recordOf(root, memory, current).notes, swapped, pipeline);
    writeReport(reportFile, framework ? framework.onReport(report) : report);
  });
  return currentView;
}

/** Rules are in use if a tool was handed their files, though Rspack never resolved those. */
function markServed({ session: { ledger } }: Swapper, files: string[], { variant, router }: View): void {
  for (const file of files) ledger.markedFiles.add(file);
  for (const [index, { to }] of (variant.swaps ?? []).entries()) {
    const target = typeof to === 'string' && router.findTarget(to);
    if (target && router.layersOf(target).some((file) => files.includes(file))) ledger.swaps.add(index);
  }
}

const hasErrors = (root: Compilation): boolean =>
  withChildren(root as never).some(({ errors }) => errors.length > 0);
