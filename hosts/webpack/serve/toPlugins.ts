import type { Compilation, Compiler } from 'webpack';
import { moduleHooksOf } from '../../../shared/bundler/internals/compilation';
import { watchIn } from '../../../shared/bundler/watchedFiles';
import { VariantError } from '../../../shared/errors';
import { sourceFileSystem } from '../../../shared/files/files';
import { digestOf } from '../../../shared/files/fingerprint';
import { getOrCreate } from '../../../shared/objects';
import type { Note } from '../../../shared/steps/job';
import type { View } from '../../../variants/view';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { CurrentView } from '../../webpack-rspack/views';
import { separateSnapshotCaches } from './snapshotCaches';
import { serveFileSystem } from '../../../variants/build/servedFileSystem';

type FileSystem = Compilation['inputFileSystem'];

/** What a plugin was given for a path. */
export interface Delivery {
  /** `false` for a file that is swapped for nothing. */
  file: string | false;
  /** Empty if it is the file as it was written. */
  stamp: string;
  notes: Note[];
  warnings: VariantError[];
  error?: VariantError;
  dependencies: string[];
}

/** By the path that was asked for. */
export type Deliveries = Map<string, Delivery>;

/** Plugins get the variant's files from `inputFileSystem`. Returns a way to learn what they took in a build. */
export function serveToPlugins(
  compiler: Compiler,
  currentView: CurrentView,
): { deliveriesIn: (root: Compilation) => Deliveries; deliveredSoFar: () => Deliveries } {
  let deliveries: Deliveries = new Map();
  /** Angular reads a file once and then relies on `modifiedFiles`, so a delivery counts while its path is watched. */
  let earlier: Deliveries = new Map();
  let root: Compilation;

  const read = (asked: string): Buffer | undefined => {
    const { delivery, content } = deliver(asked, currentView(), root) ?? {};
    if (delivery) deliveries.set(asked, delivery);
    if (delivery?.error) throw delivery.error;
    return content;
  };
  const stampOf = (asked: string): string => {
    if (!currentView().pipeline.mayChange(asked)) return '';
    read(asked);
    return deliveries.get(asked)?.stamp ?? '';
  };

  // Only once the compilation is made: its snapshots must describe the files on disk.
  const serve = (compilation: Compilation): void => {
    const sources = sourceFileSystem(compilation.compiler.inputFileSystem) as unknown as FileSystem;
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
    earlier = new Map([...earlier, ...deliveries]);
    deliveries = new Map();
    serve(compilation);
  });
  compiler.hooks.compilation.tap(first, (compilation) => {
    if (compilation.compiler !== compiler) serve(compilation);
  });

  // webpack empties the file system's cache between runs only if it finds its own there.
  const withdraw = (): void =>
    void (compiler.inputFileSystem = sourceFileSystem(compiler.inputFileSystem) as never);
  compiler.hooks.beforeRun.tap(first, withdraw);
  compiler.hooks.done.tap({ name: PLUGIN_NAME, stage: Infinity }, withdraw);
  compiler.hooks.watchRun.tap(first, () => {
    withdraw();
    markStandInsModified(compiler, new Map([...earlier, ...deliveries]));
  });
  compiler.hooks.afterResolvers.tap(PLUGIN_NAME, () => {
    for (const type of ['normal', 'context', 'loader']) {
      compiler.resolverFactory.hooks.resolveOptions
        .for(type)
        .tap({ name: PLUGIN_NAME, stage: 1000 }, (options) => ({
          ...options,
          fileSystem: sourceFileSystem(options.fileSystem) as never,
        }));
    }
  });

  const deliveriesIn = (compilation: Compilation): Deliveries => {
    for (const asked of earlier.keys()) {
      const again =
        !deliveries.has(asked) &&
        compilation.fileDependencies.has(asked) &&
        deliver(asked, currentView(), compilation);
      if (again) deliveries.set(asked, again.delivery);
    }
    earlier = new Map();
    return deliveries;
  };
  return {
    deliveriesIn,
    deliveredSoFar: () => (earlier.size > 0 ? new Map([...earlier, ...deliveries]) : deliveries),
  };
}

export function deliver(
  asked: string,
  view: View,
  compilation: Compilation,
): { delivery: Delivery; content?: Buffer } | undefined {
  const delivery: Delivery = { file: asked, stamp: '', notes: [], warnings: [], dependencies: [] };
  const watch = watchIn(compilation);
  const observer = {
    dependency: (...[kind, path]: Parameters<typeof watch>) => {
      watch(kind, path);
      if (path !== asked) delivery.dependencies.push(path);
    },
    note: (note: Note) => delivery.notes.push(note),
    warning: (warning: VariantError) => delivery.warnings.push(warning),
  };
  try {
    return view.observe(observer, () => {
      const file = locateForPlugin(asked, view);
      if (file === undefined) return undefined;
      delivery.file = file;
      const source = file ? view.sourceOf(file) : { content: '', origin: asked };
      const result = file ? view.run(file, { source, job: { keepsEncoding: () => true } }) : source;
      if (file !== asked || result !== source) delivery.stamp = digestOf(result.content);
      return { delivery, content: Buffer.from(result.content) };
    });
  } catch (error) {
    if (!(error instanceof VariantError)) throw error;
    // A plugin may take a file that it cannot read for one that is missing.
    return { delivery: { ...delivery, error } };
  }
}

/**
 * A TypeScript program holds each file once, by its path, and webpack's own imports choose among the layers. So an
 * original that its stand-in imports must stay itself.
 */
function locateForPlugin(asked: string, view: View): string | false | undefined {
  const found = view.locate(asked, undefined, 'exact');
  if (!found || found === asked || !/\.[cm]?tsx?$/.test(asked)) return found;
  const requests = view.disk
    .read(found)
    .toString()
    .matchAll(/['"](\.\.?\/[^'"\n]*)['"]/g);
  const isImported = [...requests].some(
    ([, request]) => view.router.routeImport(request!, found)?.file === asked,
  );
  return isImported ? asked : found;
}

/** A change to a file that stands for another is a change to that one. */
function markStandInsModified(compiler: Compiler, deliveries: Deliveries): void {
  const askedBy = new Map<string, string[]>();
  for (const [asked, { dependencies }] of deliveries)
    for (const dependency of dependencies) getOrCreate(askedBy, dependency, () => []).push(asked);
  const changed = [...(compiler.modifiedFiles ?? []), ...(compiler.removedFiles ?? [])];
  const affected = changed.flatMap((file) => askedBy.get(file) ?? []);
  if (affected.length > 0) compiler.modifiedFiles = new Set([...(compiler.modifiedFiles ?? []), ...affected]);
}
