// Serves other packages' loaders, keeps their reads with each module, and rebuilds it when this variant would answer otherwise.
import type { Compilation, Compiler, Module } from 'webpack';
import { fileOf, PLUGIN_NAME } from '../../plugins/modules';
import { storable } from '../../shared/bundler/bundlerJob';
import { attach, guardCaches } from '../../shared/bundler/cache/guard';
import { attachmentOf } from '../../shared/bundler/cache/record';
import { isForeign } from '../../shared/bundler/chain';
import { loadersOf } from '../../shared/bundler/internals/buildInfo';
import { moduleHooksOf } from '../../shared/bundler/internals/compilation';
import { watchIn } from '../../shared/bundler/watchedFiles';
import { VariantError } from '../../shared/errors';
import { sourceFileSystem } from '../../shared/files/files';
import { findPartial, readPath, type FileRecord, type VariantBuild, type View } from '../../variants';
import type { Context } from '../webpack-rspack/internals';
import { serveLoaders, type Wire } from '../webpack-rspack/serve';
import { Recorder, type LoaderReads, type Lookup } from '../webpack-rspack/serve/recorder';
import { emitAsServed } from './internals';

const ATTACHMENT = 'loaderReads';
const ATTACHMENTS_OF_EARLIER_RELEASES = ['partials', 'readings'];

export const loaderReadsOf = (module: Module): LoaderReads | undefined => attachmentOf(module, ATTACHMENT);

export function serveToLoaders(
  compiler: Compiler,
  build: VariantBuild,
  servedToPlugins: () => Map<string, FileRecord>,
  wire: Wire,
): void {
  const recorders = new WeakMap<Module, Recorder>();
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    moduleHooksOf(compilation).loader.tap({ name: PLUGIN_NAME, stage: 1000 }, (given, module: Module) => {
      const context = given as Context;
      Object.assign(context, { fs: sourceFileSystem(context.fs) });
      if (!loadersOf(module).some(isForeign)) return;
      const warn = (message: string): void => context.emitWarning(storable(new VariantError(message)));
      const recorder = new Recorder(build.view, context, warn);
      recorders.set(module, recorder);
      serveLoaders(build, recorder, [wire]);
      emitAsServed(context, module, servedToPlugins);
    });
    compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      const reads = recorders.get(module)?.finish();
      recorders.delete(module);
      if (reads) attach(compilation, module, ATTACHMENT, reads);
    });
  });
  guardCaches(compiler, (module, compilation) => {
    if (ATTACHMENTS_OF_EARLIER_RELEASES.some((name) => attachmentOf(module, name))) return true;
    const reads = loaderReadsOf(module);
    return reads !== undefined && wouldDiffer(reads, fileOf(module), build.view, compilation);
  });
}

function wouldDiffer(
  reads: LoaderReads,
  own: string | undefined,
  view: View,
  compilation: Compilation,
): boolean {
  if (reads.key === view.key && !reads.isVolatile) return false;
  const watch = watchIn(compilation);
  const answerTo = ({ asked, from, isExact, found }: Lookup): Lookup['found'] => {
    const file = found === null && !isExact ? (findPartial(asked, true, view.layers) ?? asked) : asked;
    return view.locate(file, from, isExact ? 'exact' : undefined) ?? null;
  };
  const outcomeOf = ({ file, digest, notes, error }: FileRecord): string =>
    JSON.stringify([file, digest, notes, error]);
  const differs = (before: FileRecord): boolean => {
    const { record } = readPath(view, before.asked, { from: own, isLocated: before.isLocated });
    for (const [kind, path] of record.dependencies) watch(kind, path);
    return outcomeOf(record) !== outcomeOf(before);
  };
  return (
    view.observe({ dependency: watch }, () =>
      reads.lookups.some((lookup) => answerTo(lookup) !== lookup.found),
    ) || reads.records.some((record) => record.isServed && differs(record))
  );
}
