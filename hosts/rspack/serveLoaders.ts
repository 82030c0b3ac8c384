import { packageNameOf } from '../../shared/bundler/chain';
import { sourceFileSystem } from '../../shared/files/files';
import type { View } from '../../variants/view';
import { wireLess } from '../webpack-rspack/serve/less';
import { Recorder, type Readings } from '../webpack-rspack/serve/readings';
import { wireSass } from '../webpack-rspack/serve/sass';
import { serveFileSystem } from '../../variants/build/servedFileSystem';
import type { Wire } from '../webpack/serve/toLoaders';
import { LOADER } from './addLoader';
import { NAME, type Compiler, type LoaderContext } from '../../plugins/module-swap/rspack/types';

/** What the loaders of one module read besides its own file. */
export interface ModuleReadings {
  identifier: string;
  readings: Readings;
  warnings: string[];
}

const TEMPLATE_LOADER = /[\\/]html-(?:webpack|rspack)-plugin[\\/](?:lib[\\/])?(?:loader|htmlLoader)\.js$/;

/** As the user knows it. Rsbuild has its own copies of loaders. */
export function nameOfLoader(path: string): string {
  if (/cssExtractLoader\.js$/.test(path)) return 'mini-css-extract-plugin';
  return /[\\/]compiled[\\/]([^\\/]+)/.exec(path)?.[1] ?? packageNameOf({ path });
}

class RspackRecorder extends Recorder {
  override get tool(): string {
    const entry = this.context.loaders[this.context.loaderIndex];
    return entry ? nameOfLoader(entry.path) : super.tool;
  }
}

/** Other loaders get the variant's files from `this.fs`, and Sass and Less through their own ways to load one. */
export function serveLoaders(
  compiler: Compiler,
  currentView: () => View,
  wire: Wire,
  onRead: (file: string, found: ModuleReadings) => void,
): void {
  compiler.hooks.compilation.tap(NAME, (compilation) => {
    const runs = new Map<string, { recorders: Recorder[]; warnings: string[] }>();
    const { loader } = compiler.rspack.NormalModule.getCompilationHooks(compilation);
    loader.tap({ name: NAME, stage: 1000 }, (context, module) => {
      // A child's modules are shown to its parent's hook too.
      if (context._compilation !== compilation) return;
      context.fs = sourceFileSystem(context.fs) as never;
      if (context.loaders.every(({ path }) => path === LOADER || path.startsWith('builtin:'))) return;
      // Rspack makes a context for the pitches, and another for each row of loaders in JavaScript.
      const run = runs.get(module.identifier()) ?? { recorders: [], warnings: [] };
      const recorder = new RspackRecorder(currentView(), context as never);
      recorder.observer.warning = ({ message }) => void run.warnings.push(message);
      run.recorders.push(recorder);
      runs.set(module.identifier(), run);
      serve(context, recorder, wire);
    });

    compilation.hooks.finishModules.tap(NAME, () => {
      for (const [identifier, { recorders, warnings }] of runs) {
        const all = recorders.map((recorder) => recorder.finish() ?? recorder.readings);
        onRead(recorders[0]!.context.resourcePath ?? '', {
          identifier,
          readings: all.reduce(join),
          warnings,
        });
      }
      runs.clear();
    });
  });
}

function serve(context: LoaderContext, recorder: Recorder, wire: Wire): void {
  recorder.observer.volatile = () => context.cacheable(false);
  const read = (asked: string): Buffer | undefined => {
    const isOwn = asked === context.resourcePath;
    const found = isOwn ? asked : recorder.locate(asked, { from: context.resourcePath, isExact: true });
    return found === undefined ? undefined : recorder.read(found);
  };
  const sources = context.fs as object;
  let served: object | undefined;
  Object.defineProperty(context, 'fs', {
    get: () => (served ??= serveFileSystem(sources, { view: recorder.view, read })),
    set: (value: object) => (served = value),
  });

  const getOptions = context.getOptions.bind(context);
  context.getOptions = (): object => {
    const options = getOptions();
    const loader = context.loaders[context.loaderIndex]?.path ?? '';
    // It leaves a template to any other loader on it, and must not count ours.
    if (TEMPLATE_LOADER.test(loader) && !/\.[cm]?js$/.test(context.resourcePath)) {
      const others = context.loaders.filter(({ path }) => path !== LOADER && path !== loader);
      return others.length === 0 ? { ...options, force: true } : options;
    }
    return [wireSass, wireLess, withLoadModule(wire)].reduce(
      (given, one) => one(loader, given, recorder) ?? given,
      options,
    );
  };
}

/** ts-loader needs `loadModule` in watch mode once another loader runs before it. Rspack has none, so ours has none to wrap. */
const withLoadModule =
  (wire: Wire): Wire =>
  (loader, options, recorder) => {
    const context = recorder.context as { loadModule?: unknown };
    const lacking = (request: string, callback: (error: Error) => void): void =>
      callback(new Error(`Rspack has no loadModule, with which to load ${request}.`));
    context.loadModule ??= lacking;
    const wired = wire(loader, options, recorder);
    if (context.loadModule === lacking) delete context.loadModule;
    return wired;
  };

const join = (a: Readings, b: Readings): Readings => ({
  ...a,
  lookups: [],
  served: [...a.served, ...b.served],
  touched: [...a.touched, ...b.touched],
  declared: [...a.declared, ...b.declared],
  wired: [...a.wired, ...b.wired],
});
