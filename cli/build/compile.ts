import type { Compilation, Compiler, Configuration } from 'webpack';
import { VariantPlugin } from '../../hosts/webpack';
import { variantOf } from '../../hosts/webpack/addLoaders';
import { VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { loadWebpack } from './config/webpackConfig';
import type { Setup } from './options';
import { describeError, emptyResult, resultOf, type Result } from './result';
import { Withheld, WriteGate } from './writeGate';

const NAME = 'variant-loaders build';

export interface Watcher {
  signal: AbortSignal;
  onProgress(modules: number): void;
}

export interface Compiled {
  result: Result;
  compilations: Compilation[];
  /** It was given up, and parts of it may still run. */
  isRunning?: boolean;
}

export const wrongVariant = ({ webpackConfig }: Setup, wanted: string, found: string): VariantError =>
  new VariantError(
    `${displayPath(webpackConfig)} has a VariantPlugin for "${found}" when it is asked for "${wanted}". ` +
      'Pass it env.variant, or leave its variant option out.',
  );

/** Runs one variant's configs. `share` joins a compiler to the cache of all variants. */
export async function compile(
  setup: Setup,
  variant: string,
  configs: Configuration[],
  watcher: Watcher,
  share?: (compiler: Compiler, place: number) => void,
): Promise<Compiled> {
  const notes: string[] = [];
  const requireVariant = (compiler: Compiler): void => {
    const found = variantOf(compiler);
    if (found === variant) return;
    if (found !== undefined) throw wrongVariant(setup, variant, found);
    new VariantPlugin({ ...setup.fallback, variant }).apply(compiler);
    const which = configs.length > 1 ? 'A config in ' : '';
    notes.push(`${which}${displayPath(setup.webpackConfig)} has no VariantPlugin, so build adds one.`);
  };
  const prepared = configs.map((config): Configuration => ({
    ...config,
    watch: false,
    // A cache on disk, and the imports that `unsafeCache` remembers, would carry one variant's work into the next.
    cache: share ? { type: 'memory', cacheUnaffected: false } : false,
    module: { ...config.module, unsafeCache: false },
    plugins: [...(config.plugins ?? []), requireVariant],
  }));
  const webpack = loadWebpack(setup);
  const runner = prepared.length === 1 ? webpack(prepared[0]!) : webpack(prepared);
  const compilers = 'compilers' in runner ? runner.compilers : [runner];
  if (share) compilers.forEach(share);

  const compilations: Compilation[] = [];
  let modules = 0;
  for (const [place, compiler] of compilers.entries()) {
    compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
      compilations[place] = compilation;
      compilation.hooks.stillValidModule.tap(NAME, () => watcher.onProgress(++modules));
      compilation.hooks.succeedModule.tap(NAME, () => watcher.onProgress(++modules));
    });
  }

  const ending = await runToEnd(runner, new WriteGate(compilers), watcher.signal);
  if (ending.isStopped) return { result: emptyResult('stopped'), compilations: [] };
  const started = compilations.filter(Boolean);
  const result = { ...resultOf(started, ending.errors.map(describeError)), notes };
  if (ending.isRunning) return { result, compilations: [], isRunning: true };
  return { result, compilations: started };
}

interface Ending {
  errors: unknown[];
  isStopped?: boolean;
  /** It was given up, and parts of it may still run. */
  isRunning?: boolean;
}

interface Runner {
  run(callback: (error: Error | null) => void): void;
  close(callback: (error?: Error | null) => void): void;
}

async function runToEnd(runner: Runner, gate: WriteGate, signal: AbortSignal): Promise<Ending> {
  let end!: (ending: Ending) => void;
  const ended = new Promise<Ending>((resolve) => (end = resolve));
  const crash = (error: unknown): void => end({ errors: [error], isRunning: true });
  const starve = (): void =>
    crash(new VariantError('The build did not end: a loader or plugin never called back.'));
  // What has begun to write goes on, so that no folder is left half written.
  const stop = (): void => void (gate.isWriting || end({ errors: [], isStopped: true }));

  process.on('uncaughtException', crash).on('beforeExit', starve);
  signal.addEventListener('abort', stop);
  try {
    if (signal.aborted) return { errors: [], isStopped: true };
    runner.run((error) => {
      runner.close((closing) => {
        end({ errors: [error, closing].filter((thrown) => thrown && !(thrown instanceof Withheld)) });
      });
    });
    return await ended;
  } finally {
    gate.shut();
    process.off('uncaughtException', crash).off('beforeExit', starve);
    signal.removeEventListener('abort', stop);
  }
}
