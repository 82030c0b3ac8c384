import { createRequire } from 'node:module';
import type { Compiler, LoaderContext } from 'webpack';
import type { VariantError } from '../../../shared/errors';
import { lazy } from '../../../shared/libraries';
import { getOrCreate } from '../../../shared/objects';
import { asErrors, asWarnings, pipelinesOf, type View } from '../../../variants';
import type { TypeScript } from '../compiler/compilerApi';
import { readVariantText } from '../compiler/variantText';
import { TsFileSystem } from '../compiler/fileSystem';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { Recorder } from '../../webpack-rspack/serve/recorder';
import type { Wire } from '../../webpack-rspack/serve';
import type { Reporter } from '../../webpack-rspack/reporter';
import type { CurrentView } from '../../webpack-rspack/driveBuild';
import { findUnserved, keepCompiledModules, type MarkSwapUsed } from './compiledModules';
import { isChecker } from './forkTsChecker';
import { pathToCompiler } from './compilerPath';
import { withVariantService, type ServiceInput } from './languageService';
import { checkReferences } from './references';
import { fileToReread } from './toolInternals';

interface Options {
  compiler?: string;
  logLevel?: string;
  transpileOnly?: boolean;
  happyPackMode?: boolean;
  projectReferences?: boolean;
}

interface Build {
  fileSystem: TsFileSystem;
  compiling?: string;
}

export interface Listeners {
  markSwapUsed: MarkSwapUsed;
  reporter: Reporter;
}

export function serveToTsLoader(
  compiler: Compiler,
  currentView: CurrentView,
  { markSwapUsed, reporter }: Listeners,
): Wire {
  const pipelines = lazy(() => pipelinesOf(currentView()));
  const builds = new WeakMap<View, Build>();
  const build = (): Build =>
    getOrCreate(builds, currentView(), () => ({ fileSystem: new TsFileSystem(currentView(), pipelines()) }));
  const preprocessed = new Set<string>();
  // Not known from the options alone: its default is `transpileOnly` if the build has a type checker.
  let checksTypes = false;
  const input: ServiceInput = {
    fileSystem: () => build().fileSystem,
    compiling: () => build().compiling,
    isPreprocessed: (file) => preprocessed.has(file),
    onStart: () => (checksTypes = true),
  };
  const checked = (): TsFileSystem | undefined => (checksTypes ? input.fileSystem() : undefined);
  const compiledModules = keepCompiledModules(compiler, currentView, checked, markSwapUsed);
  const referenceChecks: (() => VariantError | undefined)[] = [];
  compiler.hooks.afterCompile.tap(PLUGIN_NAME, (root) => {
    if (root.compiler !== compiler) return;
    reporter.add(
      root,
      asErrors(
        'unserved-file',
        referenceChecks.flatMap((check) => check() ?? []),
      ),
    );
  });
  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (root) => {
    root.hooks.finishModules.tap(PLUGIN_NAME, () => {
      // With project references, the program may be another compiler's, and `checkReferences` says so.
      if (referenceChecks.length === 0)
        reporter.add(root, asWarnings('unserved-file', findUnserved(root, currentView().name)));
    });
  });

  const createCompiler = (typescript: string, options: Options): TypeScript => {
    const ts = createRequire(__filename)(typescript) as TypeScript;
    const transpiles = options.transpileOnly ?? (compiler.options.plugins as unknown[]).some(isChecker);
    const readConfigFile: TypeScript['readConfigFile'] = (tsconfig, read) => {
      if (options.projectReferences)
        referenceChecks.push(() => checkReferences(ts, tsconfig, input.fileSystem(), !transpiles));
      return ts.readConfigFile(tsconfig, read);
    };
    return { ...withVariantService(ts, input), readConfigFile };
  };

  return (loader, options: Options, recorder) => {
    if (!/[\\/]ts-loader[^\\/]*[\\/](?:dist[\\/])?index\.js$/.test(loader)) return undefined;
    // Without types, it may still hold `rootDir` against a file that stands in for another.
    const isRightAlone = options.transpileOnly && !options.projectReferences && !input.fileSystem().reroutes;
    if (options.happyPackMode || isRightAlone) return undefined;
    const typescript = findTypeScript(loader, options);
    if (typescript === undefined) return undefined;
    const { context, view } = recorder;
    // webpack finds what a loader requires, and that is now our stand-in.
    context.addBuildDependency(typescript);
    const file = context.resourcePath;
    const earlierLoaders = context.loaders.length - context.loaderIndex - 1;
    if (earlierLoaders > view.pipeline.usesFor(file).length) preprocessed.add(file);
    else rereadWithoutLoaders(context, currentView);
    build().compiling = file;
    compiledModules.add(context._module!);
    recordImports(recorder, input);

    return {
      ...options,
      compiler: pathToCompiler(() => createCompiler(typescript, options)),
      // Its only warning is that the compiler has another name.
      logLevel: options.logLevel?.toLowerCase() === 'info' ? options.logLevel : 'error',
      // That is another way to the same result, and one that we do not serve.
      experimentalWatchApi: false,
    };
  };
}

/** ts-loader says so itself if there is none. */
function findTypeScript(loader: string, { compiler = 'typescript' }: Options): string | undefined {
  try {
    return createRequire(loader).resolve(compiler);
  } catch {
    return undefined;
  }
}

/** ts-loader declares the files that a module imports. They were served, and depend on what stands in for them. */
function recordImports(recorder: Recorder, input: ServiceInput): void {
  const { context, view } = recorder;
  const { loaderIndex } = context;
  // Its program must see each layer under its own path.
  recorder.servedOtherwise.add(loaderIndex);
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
    if (input.fileSystem().isChecked(file) && input.fileSystem().read(file)) recorder.loaded(file);
  };
}

/**
 * In watch mode, ts-loader runs the loaders before it on each edited file, in a compilation that has ended: a mistake
 * in a directive would stop the next build from starting. The view gives that text.
 */
function rereadWithoutLoaders(context: LoaderContext<unknown>, currentView: CurrentView): void {
  const loadModule = context.loadModule.bind(context);
  context.loadModule = (request, callback) => {
    const file = fileToReread(request);
    if (file === undefined) return loadModule(request, callback);
    const view = currentView().snapshot();
    callback(null, JSON.stringify(view.disk.isFile(file) ? readVariantText(view, file).text : ''));
  };
}
