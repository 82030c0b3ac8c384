import type { Compilation, Compiler } from 'webpack';
import { moduleHooksOf } from '../../shared/bundler/internals/compilation';
import { watchIn } from '../../shared/bundler/watchedFiles';
import { VariantError } from '../../shared/errors';
import { sourceFileSystem } from '../../shared/files/files';
import { getOrCreate } from '../../shared/objects';
import { readPath, serveFileSystem, type FileRecord } from '../../variants';
import { PLUGIN_NAME } from '../../plugins/modules';
import type { CurrentView } from '../webpack-rspack/driveBuild';
import { separateSnapshotCaches } from './internals';

/** Beneath ours is the file system that webpack gave. */
const sourcesOf = <Given extends object | null | undefined>(given: Given): Given =>
  sourceFileSystem(given) as Given;

/** By the path that was asked for. */
type Records = Map<string, FileRecord>;

/** Plugins get the variant's files from `inputFileSystem`. Returns a way to learn what they took in a build. */
export function serveToPlugins(
  compiler: Compiler,
  currentView: CurrentView,
): { servedIn: (root: Compilation) => Records; servedSoFar: () => Records } {
  let records: Records = new Map();
  /** Angular reads a file once and then relies on `modifiedFiles`, so a record counts while its path is watched. */
  let earlier: Records = new Map();
  let root: Compilation;

  const serveNow = (asked: string, compilation: Compilation): ReturnType<typeof readPath> => {
    const served = readPath(currentView(), asked);
    for (const [kind, path] of served.record.dependencies) watchIn(compilation)(kind, path);
    if (served.record.file !== null) records.set(asked, served.record);
    return served;
  };
  const read = (asked: string): Buffer | undefined => {
    const { content, record } = serveNow(asked, root);
    if (record.error !== undefined) throw new VariantError(record.error);
    return content;
  };
  const stampOf = (asked: string): string => {
    if (!currentView().pipeline.mayChange(asked)) return '';
    read(asked);
    return records.get(asked)?.digest ?? '';
  };

  // Only once the compilation is made: its snapshots must describe the files on disk.
  const serve = (compilation: Compilation): void => {
    const sources = sourcesOf(compilation.compiler.inputFileSystem!);
    const served = serveFileSystem(sources, { view: currentView(), read });
    compilation.compiler.inputFileSystem = served;
    // Before that hook came, webpack read a module's file from here and not from the loader's context.
    if (moduleHooksOf(compilation).readResource) compilation.inputFileSystem = served;
    compilation.hooks.childCompiler.tap(PLUGIN_NAME, (child) => void (child.inputFileSystem = sources));
    separateSnapshotCaches(compilation, stampOf);
  };
  const first = { name: PLUGIN_NAME, stage: Number.MIN_SAFE_INTEGER };
  compiler.hooks.thisCompilation.tap(first, (compilation) => {
    root = compilation;
    earlier = new Map([...earlier, ...records]);
    records = new Map();
    serve(compilation);
  });
  compiler.hooks.compilation.tap(first, (compilation) => {
    if (compilation.compiler !== compiler) serve(compilation);
  });

  // webpack empties the file system's cache between runs only if it finds its own there.
  const withdraw = (): void => void (compiler.inputFileSystem = sourcesOf(compiler.inputFileSystem));
  compiler.hooks.beforeRun.tap(first, withdraw);
  compiler.hooks.done.tap({ name: PLUGIN_NAME, stage: Infinity }, withdraw);
  compiler.hooks.watchRun.tap(first, () => {
    withdraw();
    markStandInsModified(compiler, new Map([...earlier, ...records]));
  });
  compiler.hooks.afterResolvers.tap(PLUGIN_NAME, () => {
    for (const type of ['normal', 'context', 'loader']) {
      compiler.resolverFactory.hooks.resolveOptions
        .for(type)
        .tap({ name: PLUGIN_NAME, stage: 1000 }, (options) => ({
          ...options,
          fileSystem: sourcesOf(options.fileSystem),
        }));
    }
  });

  const servedIn = (compilation: Compilation): Records => {
    for (const asked of earlier.keys())
      if (!records.has(asked) && compilation.fileDependencies.has(asked)) serveNow(asked, compilation);
    earlier = new Map();
    return records;
  };
  return {
    servedIn,
    servedSoFar: () => (earlier.size > 0 ? new Map([...earlier, ...records]) : records),
  };
}

/** A change to a file that stands for another is a change to that one. */
function markStandInsModified(compiler: Compiler, records: Records): void {
  const askedBy = new Map<string, string[]>();
  for (const [asked, { dependencies }] of records)
    for (const [, path] of dependencies) if (path !== asked) getOrCreate(askedBy, path, () => []).push(asked);
  const changed = [...(compiler.modifiedFiles ?? []), ...(compiler.removedFiles ?? [])];
  const affected = changed.flatMap((file) => askedBy.get(file) ?? []);
  if (affected.length > 0) compiler.modifiedFiles = new Set([...(compiler.modifiedFiles ?? []), ...affected]);
}
