import { createRequire } from 'node:module';
import path from 'node:path';
import type { Compiler } from 'webpack';
import { watchIn } from '../../../shared/bundler/watchedFiles';
import { VariantError } from '../../../shared/errors';
import { asWarnings } from '../../../variants/build/diagnostics';
import type { TypeScript } from '../compiler/compilerApi';
import { placeInSource, readThrough } from '../compiler/readings';
import type { View } from '../../../variants/view';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { Verdicts } from '../../webpack-rspack/verdicts';
import type { CurrentView } from '../../webpack-rspack/views';
import { packTask, type CheckerTask } from './checkerTask';
import { offer } from './handover';

interface Hook {
  taps: { name: string }[];
}

interface Issue {
  file?: string;
  location?: Record<'start' | 'end', { line: number; column: number }>;
}

interface Checker {
  constructor: {
    name: string;
    version?: string;
    getCompilerHooks(compiler: Compiler): Record<string, Hook> & {
      issues: { tap(name: string, adjust: (issues: Issue[]) => Issue[]): void };
    };
  };
  options: { typescript?: { typescriptPath?: string; tsgo?: boolean } };
  apply(compiler: Compiler): void;
}

/** Rspack's is a fork of webpack's, with the same options and hooks. `name` is that of the class and of its taps. */
const KINDS = [
  { name: 'ForkTsCheckerWebpackPlugin', package: 'fork-ts-checker-webpack-plugin', lowest: 7 },
  { name: 'TsCheckerRspackPlugin', package: 'ts-checker-rspack-plugin', lowest: 1 },
];

type Kind = (typeof KINDS)[number];

export const isChecker = (plugin: unknown): plugin is Checker =>
  KINDS.some(({ name }) => (plugin as Checker | undefined)?.constructor?.name === name);

export function serveToForkTsChecker(
  compiler: Compiler,
  currentView: CurrentView,
  verdicts: Verdicts,
  config: CheckerTask['config'],
): void {
  // The first hook after all plugins were applied.
  compiler.hooks.environment.tap(PLUGIN_NAME, () => {
    const tapsOf = (kind: Kind): number =>
      compiler.hooks.run.taps.filter(({ name }) => name === kind.name).length;
    const kind = KINDS.find(tapsOf);
    if (!kind) return;
    const applied = tapsOf(kind);
    const checkers = (compiler.options.plugins as unknown[]).filter(isChecker);
    const remedy =
      checkers.length < applied
        ? `List new ${kind.name}() in plugins`
        : applyAgain(compiler, kind, checkers, currentView(), config);
    if (remedy === undefined) return follow(compiler, checkers[0]!, currentView);
    const reason = `${kind.package} checks the files as they are written, and not variant "${currentView().name}".`;
    const warning = new VariantError(
      `${reason} ${remedy}, or use variant-loaders check --types in its place.`,
    );
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (root) =>
      verdicts.add(root, asWarnings('unserved-file', warning)),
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
  checkers: Checker[],
  { name, root, pipeline }: View,
  config: CheckerTask['config'],
): string | undefined {
  const plans = [];
  for (const checker of checkers) {
    if (!(parseInt(checker.constructor.version ?? '') >= kind.lowest))
      return `Update it to version ${kind.lowest} or later`;
    if (checker.options.typescript?.tsgo) return 'Turn its tsgo option off';
    const typescript = checker.options.typescript?.typescriptPath ?? typescriptOf(checker, compiler);
    const ts = createRequire(__filename)(typescript) as TypeScript;
    if (parseInt(ts.version) < 5) return 'Update TypeScript to version 5 or later';
    if (!ts.createProgram) return 'Give it TypeScript 5 or 6';
    const variantTask = packTask({ typescript, config, variant: name, root, links: pipeline.links });
    if (variantTask === undefined)
      return "Its process cannot be handed this config as an object. Give VariantPlugin the path, as in `config: 'variants.config.js'`";
    plans.push({ checker, ts, variantTask });
  }

  const hooks = [compiler.hooks, checkers[0]!.constructor.getCompilerHooks(compiler)];
  for (const hook of hooks.flatMap((some) => Object.values(some) as Partial<Hook>[]))
    if (hook.taps?.some((tap) => tap.name === kind.name))
      hook.taps = hook.taps.filter((tap) => tap.name !== kind.name);
  for (const { checker, ts, variantTask } of plans) {
    // In this process it only reads the version.
    const typescript = { ...checker.options.typescript, typescriptPath: offer(() => ts), variantTask };
    const options = { value: { ...checker.options, typescript } };
    (Object.create(checker, { options }) as Checker).apply(compiler);
  }
  return undefined;
}

/** The TypeScript that the plugin finds from its own folder. */
function typescriptOf({ constructor }: Checker, { context }: Compiler): string {
  const home = Object.values(require.cache).find(
    (module) =>
      module?.exports === constructor ||
      (module?.exports as Record<string, unknown> | undefined)?.[constructor.name] === constructor,
  );
  return createRequire(home?.filename ?? path.join(context, 'index.js')).resolve('typescript');
}

/** Watches what stands in for the checked files, and moves each issue to where its text was written. */
function follow(compiler: Compiler, checker: Checker, currentView: CurrentView): void {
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
  if (!file || !location || !view.disk.isFile(file) || !readThrough(view, file).isChanged) return issue;
  const { file: origin, ...start } = placeInSource(view, { file, ...location.start });
  const { line, column } = placeInSource(view, { file, ...location.end });
  return { ...issue, file: origin, location: { start, end: { line, column } } };
}
