import { NAME, type Compiler } from '../../plugins/module-swap/rspack/types';
import { sourceFileSystem } from '../../shared/files/files';
import { getOrCreate } from '../../shared/objects';
import type { VariantBuild } from '../../variants';
import { serveLoaders, type Wire } from '../webpack-rspack/serve';
import { Recorder, type LoaderReads } from '../webpack-rspack/serve/recorder';
import { LOADER } from './addLoader';
import { asWebpack, belongsTo, hideLoader } from './internals';

/** What the loaders of one module read. */
export interface ModuleReads {
  identifier: string;
  /** Rspack makes a context for the pitches, and another for each row of loaders in JavaScript. */
  runs: LoaderReads[];
  warnings: string[];
}

const TEMPLATE_LOADER = /[\\/]html-(?:webpack|rspack)-plugin[\\/](?:lib[\\/])?(?:loader|htmlLoader)\.js$/;

export function serveToLoaders(
  compiler: Compiler,
  build: VariantBuild,
  wire: Wire,
  onRead: (file: string, reads: ModuleReads) => void,
): void {
  compiler.hooks.compilation.tap(NAME, (compilation) => {
    const modules = new Map<string, { recorders: Recorder[]; warnings: string[] }>();
    const { loader } = compiler.rspack.NormalModule.getCompilationHooks(compilation);
    loader.tap({ name: NAME, stage: 1000 }, (context, module) => {
      if (!belongsTo(context, compilation)) return;
      Object.assign(context, { fs: sourceFileSystem(context.fs) });
      if (context.loaders.every(({ path }) => path === LOADER || path.startsWith('builtin:'))) return;
      const { recorders, warnings } = getOrCreate(modules, module.identifier(), () => ({
        recorders: [],
        warnings: [],
      }));
      const recorder = new Recorder(build.view, asWebpack(context), (message) => warnings.push(message));
      // Rspack asks no plugin whether a cached module still holds.
      recorder.observer.volatile = () => context.cacheable(false);
      recorders.push(recorder);
      serveLoaders(build, recorder, [withLoadModule(wire)]);
      // The HTML plugin's loader leaves a template to any other loader on it, and must not count ours.
      hideLoader(context, LOADER, TEMPLATE_LOADER);
    });

    compilation.hooks.finishModules.tap(NAME, () => {
      for (const [identifier, { recorders, warnings }] of modules) {
        const runs = recorders.flatMap((recorder) => recorder.finish() ?? []);
        onRead(recorders[0]!.context.resourcePath ?? '', { identifier, runs, warnings });
      }
      modules.clear();
    });
  });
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
