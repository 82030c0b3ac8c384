// Ties a VariantBuild to the hooks of a compiler. Rspack's have webpack's names and meanings.
import type { Compilation, Compiler } from 'webpack';
import { PLUGIN_NAME } from '../../plugins/modules';
import type { VariantError } from '../../shared/errors';
import { sourceFileSystem, type FileSystem } from '../../shared/files/files';
import {
  asWarnings,
  VariantBuild,
  writeReport,
  type BuildResult,
  type Diagnostic,
  type VariantOptions,
  type VariantReport,
  type View,
} from '../../variants';
import { withChildren } from './children';
import { keepOnDisk } from './internals';
import { OutputFolder, type FolderHabits } from './outputFolder';
import { Reporter } from './reporter';

/** The view as of the build in progress. Files may come and go before the next. */
export type CurrentView = () => View;

/** For a framework that runs several compilers. */
export interface Framework {
  /** Gets the warnings about what matched nothing in this compiler, and gives those that are to be shown now. */
  onUnused?(warnings: VariantError[]): VariantError[] | void;
  /** Gets this compiler's report, and gives the one to write now. */
  onReport?(report: VariantReport): VariantReport | void;
}

/** What differs between the two bundlers. */
export interface Bundler extends FolderHabits {
  /** The file system that has the sources as they were written. */
  sourcesOf?(root: Compilation): FileSystem;
  /** Gives the build what was done for the compilation, now or before a cache kept it. Gives the mistakes met. */
  collect(root: Compilation): Diagnostic[];
  /** Undefined if nothing has changed since the last call for this compilation. */
  describe(root: Compilation): BuildResult | undefined;
  /** False while modules wait to be compiled. */
  isWhole(root: Compilation): boolean;
}

export function openBuild(
  compiler: Compiler,
  options: VariantOptions,
  name: string,
): [VariantBuild, Reporter] {
  const links = { symlinks: compiler.options.resolve.symlinks };
  const build = new VariantBuild(options, { name, root: compiler.context, links });
  return [build, new Reporter(compiler, build.view.variant.strict === true)];
}

const first = { name: PLUGIN_NAME, stage: -Infinity };
const last = { name: PLUGIN_NAME, stage: Infinity };

export function driveBuild(
  compiler: Compiler,
  [build, reporter]: [VariantBuild, Reporter],
  bundler: Bundler,
  framework?: Framework,
): void {
  const { hooks } = compiler;
  const noteReads = (): void => {
    keepOnDisk(sourceFileSystem(compiler.inputFileSystem));
    build.noteReads();
  };
  for (const hook of [hooks.beforeRun, hooks.watchRun]) hook.tap(first, noteReads);
  let startErrors: Diagnostic[] = [];
  hooks.thisCompilation.tap(first, (root) => {
    noteReads();
    root.fileDependencies.addAll(build.configFile?.files ?? []);
    startErrors = build.start({ fs: bundler.sourcesOf?.(root) });
  });

  const audit = (root: Compilation): void => {
    const result = bundler.describe(root);
    if (result)
      reporter.add(root, build.finish({ ...result, outputFolder: compiler.outputPath }, { isPartial: true }));
  };
  // Later than every stage of processAssets, and than plugins that still add files in afterSeal.
  hooks.afterCompile.tap({ name: PLUGIN_NAME, stage: 1000 }, (root) => {
    if (root.compiler !== compiler) return;
    reporter.add(root, [...startErrors, ...bundler.collect(root)]);
    // A module that failed, or is yet to be compiled, may hold the match.
    const unused = hasErrors(root)
      ? []
      : build.findUnused({ isWhole: bundler.isWhole(root) }).map(({ problem }) => problem);
    audit(root);
    reporter.add(
      root,
      asWarnings('unused', framework?.onUnused ? (framework.onUnused(unused) ?? []) : unused),
    );
  });

  const folder = new OutputFolder(compiler, build, bundler, framework !== undefined);
  let emitted: WeakRef<Compilation> | undefined;
  // Older plugins add their files as late as this.
  hooks.emit.tap(last, (root) => {
    audit(root);
    reporter.add(root, folder.before(root));
    reporter.withholdOutputIfFailed(root);
    emitted = new WeakRef(root);
  });
  hooks.afterEmit.tap(PLUGIN_NAME, (root) => {
    if (hasErrors(root) || (build.reportFile === undefined && !framework?.onReport)) return;
    const report = framework?.onReport ? framework.onReport(build.report()) : build.report();
    if (report && build.reportFile) writeReport(build.reportFile, report);
  });
  hooks.done.tap(last, ({ compilation: root }) => {
    try {
      if (emitted?.deref() === root && !hasErrors(root)) reporter.add(root, folder.after(root));
    } finally {
      build.close();
    }
  });
  for (const hook of [hooks.failed, hooks.watchClose, hooks.shutdown]) hook?.tap(last, () => build.close());
}

const hasErrors = (root: Compilation): boolean => withChildren(root).some(({ errors }) => errors.length > 0);
