import { createRequire } from 'node:module';
import type { Compiler } from 'webpack';
import { watchIn } from '../../../shared/bundler/watchedFiles';
import { VariantError } from '../../../shared/errors';
import { asWarnings, canBeSent, createRef, type ConfigFile, type View } from '../../../variants';
import type { TypeScript } from '../compiler/compilerApi';
import { placeInSource, readVariantText } from '../compiler/variantText';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { Reporter } from '../../webpack-rspack/reporter';
import type { CurrentView } from '../../webpack-rspack/driveBuild';
import type { CheckerTask } from './checkerProcess';
import { pathToCompiler } from './compilerPath';
import {
  applyCopy,
  removeTaps,
  timesApplied,
  typescriptOf,
  type CheckerPlugin,
  type Issue,
} from './toolInternals';

/** Rspack's is a fork of webpack's, with the same options and hooks. `name` is that of the class and of its taps. */
const KINDS = [
  { name: 'ForkTsCheckerWebpackPlugin', package: 'fork-ts-checker-webpack-plugin', lowest: 7 },
  { name: 'TsCheckerRspackPlugin', package: 'ts-checker-rspack-plugin', lowest: 1 },
];

type Kind = (typeof KINDS)[number];

export const isChecker = (plugin: unknown): plugin is CheckerPlugin =>
  KINDS.some(({ name }) => (plugin as CheckerPlugin | undefined)?.constructor?.name === name);

export function serveToForkTsChecker(
  compiler: Compiler,
  currentView: CurrentView,
  reporter: Reporter,
  configFile: ConfigFile | undefined,
): void {
  // The first hook after all plugins were applied.
  compiler.hooks.environment.tap(PLUGIN_NAME, () => {
    const kind = KINDS.find(({ name }) => timesApplied(compiler, name) > 0);
    if (!kind) return;
    const applied = timesApplied(compiler, kind.name);
    const checkers = (compiler.options.plugins as unknown[]).filter(isChecker);
    const remedy =
      checkers.length < applied
        ? `List new ${kind.name}() in plugins`
        : applyAgain(compiler, kind, checkers, currentView(), configFile);
    if (remedy === undefined) return follow(compiler, checkers[0]!, currentView);
    const reason = `${kind.package} checks the files as they are written, and not variant "${currentView().name}".`;
    const warning = new VariantError(
      `${reason} ${remedy}, or use variant-loaders check --types in its place.`,
    );
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (root) =>
      reporter.add(root, asWarnings('unserved-file', warning)),
    );
  });
}

/**
 * The plugin fixes its options when it is applied, which may be before we are. It has started nothing yet, so its taps
 * are taken back and a copy is applied. Returns a remedy if that cannot be done.
 */
function applyAgain(
  compiler: Compiler,
  kind: Kind,
  checkers: CheckerPlugin[],
  view: View,
  configFile: ConfigFile | undefined,
): string | undefined {
  if (!configFile && !canBeSent(view.pipeline.config))
    return "Its process cannot be handed this config as an object. Give VariantPlugin the path, as in `config: 'variants.config.js'`";
  const ref = createRef({ view, configFile }, kind.package);
  const plans = [];
  for (const checker of checkers) {
    if (!(parseInt(checker.constructor.version ?? '') >= kind.lowest))
      return `Update it to version ${kind.lowest} or later`;
    if (!checker.options) return 'Start the build with variant-loaders run';
    if (checker.options.typescript?.tsgo) return 'Turn its tsgo option off';
    const typescript = checker.options.typescript?.typescriptPath ?? typescriptOf(checker, compiler);
    const ts = createRequire(__filename)(typescript) as TypeScript;
    if (parseInt(ts.version) < 5) return 'Update TypeScript to version 5 or later';
    if (!ts.createProgram) return 'Give it TypeScript 5 or 6';
    plans.push({ checker, ts, task: { typescript, ref } satisfies CheckerTask });
  }

  removeTaps(compiler, checkers[0]!);
  // In this process it only reads TypeScript's version.
  for (const { checker, ts, task } of plans)
    applyCopy(
      compiler,
      checker,
      pathToCompiler(() => ts),
      task,
    );
  return undefined;
}

/** Watches what stands in for the checked files, and moves each issue to where its text was written. */
function follow(compiler: Compiler, checker: CheckerPlugin, currentView: CurrentView): void {
  compiler.hooks.afterCompile.tap({ name: PLUGIN_NAME, stage: 10 }, (compilation) => {
    if (compilation.compiler !== compiler || !compiler.watchMode) return;
    const view = currentView();
    const replaceable = [...compilation.fileDependencies].filter(
      (file) => /\.[cm]?[jt]sx?$/.test(file) && view.pipeline.mayBeReplaced(file),
    );
    view.observe({ dependency: watchIn(compilation) }, () => {
      for (const file of replaceable.filter(view.disk.isFile)) {
        view.router.route(file, { request: '', issuer: '' });
        view.contentOf(file);
      }
    });
  });
  checker.constructor.getCompilerHooks(compiler).issues.tap(PLUGIN_NAME, (issues) => {
    const view = currentView().snapshot();
    return issues.map((issue) => asWritten(issue, view));
  });
}

function asWritten(issue: Issue, view: View): Issue {
  const { file: name, location } = issue;
  const file = name && view.absolute(name);
  if (!file || !location || !view.disk.isFile(file) || !readVariantText(view, file).isChanged) return issue;
  const { file: origin, ...start } = placeInSource(view, { file, ...location.start });
  const { line, column } = placeInSource(view, { file, ...location.end });
  return { ...issue, file: origin, location: { start, end: { line, column } } };
}
