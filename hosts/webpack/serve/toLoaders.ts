import type { Compiler, LoaderContext, Module } from 'webpack';
import { isForeign } from '../../../shared/bundler/chain';
import { loadersOf } from '../../../shared/bundler/internals/buildInfo';
import { moduleHooksOf } from '../../../shared/bundler/internals/compilation';
import { sourceFileSystem } from '../../../shared/files/files';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { CurrentView } from '../../webpack-rspack/views';
import { emitAsDelivered } from './angular';
import { wireLess } from '../../webpack-rspack/serve/less';
import { keepReadings, Recorder } from '../../webpack-rspack/serve/readings';
import { wireSass } from '../../webpack-rspack/serve/sass';
import { serveFileSystem } from '../../../variants/build/servedFileSystem';
import type { Deliveries } from './toPlugins';

type Context = LoaderContext<unknown>;

/** Gives a loader's options with our way in; undefined for a loader that it does not know. */
export type Wire = (loader: string, options: object, recorder: Recorder) => object | undefined;

/** Other loaders get the variant's files from `this.fs`, and Sass and Less through their own ways to load one. */
export function serveToLoaders(
  compiler: Compiler,
  currentView: CurrentView,
  deliveries: () => Deliveries,
  wire: Wire,
): void {
  const recorders = keepReadings(compiler, currentView);
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    moduleHooksOf(compilation).loader.tap({ name: PLUGIN_NAME, stage: 1000 }, (given, module: Module) => {
      const context = given as Context;
      context.fs = sourceFileSystem(context.fs) as unknown as Context['fs'];
      if (!loadersOf(module).some(isForeign)) return;
      const recorder = new Recorder(currentView(), context);
      recorders.set(module, recorder);
      serveThroughFs(recorder);
      adjustOptions(recorder, [wireSass, wireLess, wire]);
      emitAsDelivered(context, module, deliveries);
    });
  });
}

function serveThroughFs(recorder: Recorder): void {
  const { context, view } = recorder;
  const sources = context.fs;
  let served: Context['fs'] | undefined;
  // Between the last pitch and the first loader, webpack itself reads the module's file, for our loaders to work on.
  const isWebpackReading = (): boolean =>
    context.loaders.every(({ pitchExecuted, normalExecuted }) => pitchExecuted && !normalExecuted);
  const read = (asked: string): Buffer | undefined => {
    const isOwn = asked === context.resourcePath;
    const found = isOwn ? asked : recorder.locate(asked, { from: context.resourcePath, isExact: true });
    return found === undefined ? undefined : recorder.read(found);
  };
  Object.defineProperty(context, 'fs', {
    configurable: true,
    enumerable: true,
    get: () => (isWebpackReading() ? sources : (served ??= serveFileSystem(sources, { view, read }))),
    set: (value: Context['fs']) => (served = value),
  });
}

/** Adds to the options that a loader asks for, leaving the user's config and the module's key alone. */
function adjustOptions(recorder: Recorder, wires: Wire[]): void {
  const { context } = recorder;
  const getOptions = context.getOptions.bind(context) as (...args: unknown[]) => object;
  context.getOptions = (...args: unknown[]) => {
    const options = getOptions(...args);
    const loader = context.loaders[context.loaderIndex]?.path ?? '';
    return wires.reduce((given, wire) => wire(loader, given, recorder) ?? given, options);
  };
}
