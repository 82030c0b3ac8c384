import { createRequire } from 'node:module';
import type { Compiler, LoaderContext } from 'webpack';
import { attach, guardCaches } from '../../../shared/bundler/cache/guard';
import { attachmentOf } from '../../../shared/bundler/cache/record';
import { earlierLoaders } from '../../../shared/bundler/chain';
import { digestOf } from '../../../shared/files/fingerprint';
import { crypto, lazy } from '../../../shared/libraries';
import { getOrCreate } from '../../../shared/objects';
import type { VariantsConfig } from '../../../variants/config/schema';
import type { TypeScript } from '../../../variants/typescript/compilerApi';
import { readThrough } from '../../../variants/typescript/readings';
import { Sources } from '../../../variants/typescript/sources';
import { pipelinesOf } from '../../../variants/typescript/standIns';
import type { View } from '../../../variants/view';
import { PLUGIN_NAME } from '../modules';
import type { Recorder } from '../serve/readings';
import type { Wire } from '../serve/toLoaders';
import type { CurrentView } from '../views';
import { offer } from './handover';
import { withVariantService, type ServiceInput } from './languageService';

interface Options {
  compiler?: string;
  logLevel?: string;
  transpileOnly?: boolean;
  happyPackMode?: boolean;
}

interface Build {
  sources: Sources;
  compiling?: string;
}

const ATTACHMENT = 'types';

export function serveToTsLoader(compiler: Compiler, currentView: CurrentView, config: VariantsConfig): Wire {
  const pipelines = lazy(() => pipelinesOf(config, currentView()));
  const builds = new WeakMap<View, Build>();
  const build = (): Build =>
    getOrCreate(builds, currentView(), () => ({ sources: new Sources(currentView(), pipelines()) }));
  const preprocessed = new Set<string>();
  // Its default is `transpileOnly` if the build has a type checker.
  let checksTypes = false;
  const input: ServiceInput = {
    sources: () => build().sources,
    compiling: () => build().compiling,
    isPreprocessed: (file) => preprocessed.has(file),
    onStart: () => (checksTypes = true),
  };
  const compiledModules = rebuildForOtherVariants(compiler, currentView, () =>
    checksTypes ? input.sources() : undefined,
  );

  return (loader, options: Options, recorder) => {
    if (!/[\\/]ts-loader[^\\/]*[\\/](?:dist[\\/])?index\.js$/.test(loader)) return undefined;
    // Without types, its only mistake is to hold `rootDir` against a file that stands in for another.
    if (options.happyPackMode || (options.transpileOnly && !input.sources().reroutes)) return undefined;
    const { context, view } = recorder;
    const file = context.resourcePath;
    if (earlierLoaders(context as never).length > view.pipeline.usesFor(file).length) preprocessed.add(file);
    else rereadWithoutLoaders(context, currentView);
    build().compiling = file;
    compiledModules.add(context._module!);
    recordImports(recorder, input);

    const load = (): TypeScript => createRequire(loader)(options.compiler ?? 'typescript') as TypeScript;
    return {
      ...options,
      compiler: offer(() => withVariantService(load(), input)),
      // Its only warning is that the compiler has another name.
      logLevel: options.logLevel?.toLowerCase() === 'info' ? options.logLevel : 'error',
      // That is another way to the same result, and one that we do not serve.
      experimentalWatchApi: false,
    };
  };
}

/**
 * What TypeScript makes of a file can depend on any other, and ts-loader reports errors and emits declarations only
 * if it runs. So the modules in the set that is returned are reused by the same variant alone.
 */
function rebuildForOtherVariants(
  compiler: Compiler,
  currentView: CurrentView,
  checked: () => Sources | undefined,
): WeakSet<object> {
  const modules = new WeakSet<object>();
  const thisCompiler = lazy(() => crypto().randomUUID());
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      const sources = modules.delete(module) && checked();
      if (!sources) return;
      const isVolatile = [...sources.readings.values()].some((reading) => reading.isVolatile);
      attach(compilation, module, ATTACHMENT, isVolatile ? thisCompiler() : currentView().key);
    });
  });
  guardCaches(compiler, (module) => {
    const owner = attachmentOf<string>(module, ATTACHMENT);
    return owner !== undefined && owner !== currentView().key && owner !== thisCompiler();
  });
  return modules;
}

/** ts-loader declares the files that a module imports. They were served, and depend on what stands in for them. */
function recordImports(recorder: Recorder, input: ServiceInput): void {
  const { context, view, readings } = recorder;
  const { loaderIndex } = context;
  const declare = context.addDependency.bind(context);
  // It would forget a replacement that our loaders have declared.
  context.clearDependencies = () => {};
  context.addDependency = (file) => {
    declare(file);
    if (context.loaderIndex !== loaderIndex || file === context.resourcePath) return;
    if (view.pipeline.mayBeReplaced(file)) {
      recorder.locate(file, {});
      view.observe(recorder.observer, () => view.contentOf(file));
    }
    // The audit must still look for what came from a forbidden file, such as the value of a `const enum`.
    const reading = input.sources().answersFor(file) && input.sources().read(file);
    if (reading) readings.served.push({ file, digest: digestOf(reading.text), notes: reading.notes });
  };
}

/**
 * In watch mode, ts-loader runs the loaders before it on each edited file, in a compilation that has ended: a mistake
 * in a directive would stop the next build from starting. The view gives that text.
 */
function rereadWithoutLoaders(context: LoaderContext<unknown>, currentView: CurrentView): void {
  const loadModule = context.loadModule.bind(context);
  context.loadModule = (request, callback) => {
    if (!request.includes('stringify-loader.js!')) return loadModule(request, callback);
    const view = currentView().snapshot();
    const file = request.slice(request.lastIndexOf('!') + 1);
    callback(null, JSON.stringify(view.disk.isFile(file) ? readThrough(view, file).text : ''));
  };
}
