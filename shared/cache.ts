/*
 * Keeps bundlers from serving stale modules. All that the loaders know of their cache internals is in this file.
 *
 * webpack keys options by their place in the config, so each module gets a record of the options that it was built
 * with and of the result. When the options differ, our loaders are replayed on the file, and the module is rebuilt
 * only if the result differs too. That check is a hook, which a bare loader can install only once it runs. So a
 * module that depended on options also gets a value dependency that holds only while the hook is in place.
 */
import type { Compilation, Compiler, Module, NormalModule } from 'webpack';
import { isForeign, namesOwnLoader, optionsOf, ownLoaderAt, StepCache } from './chain';
import { Files, type FileSystem } from './files';
import { digestOf, fingerprintOf } from './fingerprint';
import { createJob, type Influence, type Note } from './job';
import type { LoaderContext, LoaderEntry } from './loaderContext';
import { getOrCreate } from './objects';
import { runSteps } from './step';

const RECORD = 'variantLoaders';
const HOOK_IN_PLACE = ['variant-loaders', 'checked'] as const;

/** What our loaders did to one module. */
export interface Outcome {
  content?: Buffer | string;
  influences: Set<Influence>;
  notes: Note[];
  warnings: string[];
  emitted: [name: string, content: Buffer][];
}

export const emptyOutcome = (): Outcome => ({ influences: new Set(), notes: [], warnings: [], emitted: [] });

/** Stored in the module's `buildInfo`, and so in the file system cache. */
interface ModuleRecord {
  file: string;
  query: string;
  fingerprint: string;
  influences: Influence[];
  /** Our loaders ran in this process on this module, or on the one that it borrows its content from. */
  hasRun: boolean;
  canReplay: boolean;
  notes: Note[];
  digest: string | null;
  sideEffects: string[];
  attachments?: Record<string, unknown>;
}

const recordOf = (module: Module): ModuleRecord | undefined =>
  module.buildInfo?.[RECORD] as ModuleRecord | undefined;

/** Undefined if our loaders did not run on the module, or ran in another thread. */
export function notesOf(module: Module): Note[] | undefined {
  const record = recordOf(module);
  return record?.hasRun ? record.notes : undefined;
}

/** Keeps a plugin's data with a module that was just built. The plugin's `PluginCheck` says when it is out of date. */
export function attach(compilation: Compilation, module: Module, name: string, data: unknown): void {
  guardFor(compilation)?.attach(module, name, data);
}

export const attachmentOf = <T>(module: Module, name: string): T | undefined =>
  recordOf(module)?.attachments?.[name] as T | undefined;

/** Whether a cached module must be rebuilt. What it reads through `files` is watched. */
export type PluginCheck = (module: Module, files: Files) => boolean | Promise<boolean>;

/** The files that a module was built from, also when it comes from a cache. */
export function fileDependenciesOf({ buildInfo }: Module): string[] {
  const { snapshot, fileDependencies } = (buildInfo ?? {}) as {
    snapshot?: { getFileIterable(): Iterable<string> };
    fileDependencies?: Iterable<string>;
  };
  return [...new Set(fileDependencies ?? snapshot?.getFileIterable())];
}

/** In running order. For a cached module, webpack puts in the loaders and options of the current config. */
const loadersOf = (module: Module): LoaderEntry[] =>
  ((module as NormalModule).loaders ?? [])
    .map(({ loader, options }) => ({ path: loader, options }))
    .reverse();

const sideEffectsOf = ({ warnings, emitted }: Outcome): string[] => [
  ...warnings,
  ...emitted.map(([name, content]) => `${name} ${digestOf(content)}`),
];

export const keepsRecords = (context: LoaderContext): boolean =>
  guardFor(context._compilation)?.isRecording === true;

/** Called after each successful run of a loader. */
export function recordOutcome(context: LoaderContext, outcome: Outcome): void {
  const guard = guardFor(context._compilation);
  if (guard && !guard.isRecording) return;
  if (guard && !isForeign(context.loaders[context.loaderIndex]!))
    return guard.record(context._module as Module, context, outcome);
  // An inline query is part of the module's key on every host.
  const isInKey = typeof context.query === 'string' && !outcome.influences.has('outside');
  if (outcome.influences.size > 0 && !isInKey) context.cacheable(false);
}

/** A plugin calls this to have the check in place before the first module is looked at. */
export function guardCaches(compiler: Compiler, check?: PluginCheck): void {
  const checks = getOrCreate(pluginChecks, compiler.root, () => {
    compiler.root.hooks.compilation.tap('variant-loaders', (compilation) => void guardFor(compilation));
    return [];
  });
  if (check) checks.push(check);
}

const pluginChecks = new WeakMap<Compiler, PluginCheck[]>();
const guards = new WeakMap<object, CacheGuard | null>();

function guardFor(candidate: object | undefined): CacheGuard | undefined {
  if (!candidate) return undefined;
  const compilation = candidate as Compilation;
  const guard = getOrCreate(guards, compilation, () => {
    const isWebpack5 = compilation.valueCacheVersions instanceof Map && !('rspack' in compilation.compiler);
    return isWebpack5 && hooksOf(compilation).needBuild ? new CacheGuard(compilation) : null;
  });
  return guard ?? undefined;
}

const hooksOf = (compilation: Compilation): ReturnType<typeof NormalModule.getCompilationHooks> =>
  compilation.compiler.webpack.NormalModule.getCompilationHooks(compilation);

/** For each record, other options that are known to give the same result. Saves replays in watch mode. */
const alsoValidFor = new WeakMap<ModuleRecord, string>();

class CacheGuard {
  private readonly fingerprints = new Map<unknown, string>();
  private readonly replaySteps: StepCache;
  private readonly parent: CacheGuard | undefined;
  /** Records of files that another module's loader built for itself, as mini-css-extract-plugin's does. */
  private readonly borrowed = new Map<string, ModuleRecord>();
  private readonly isCaching: boolean;
  readonly isRecording: boolean;

  constructor(private readonly compilation: Compilation) {
    this.replaySteps = new StepCache(compilation.compiler.context);
    this.isCaching = Boolean(compilation.options.cache);
    // With no cache, only a plugin reads the records.
    this.isRecording = this.isCaching || pluginChecks.has(compilation.compiler.root);
    if (!this.isRecording) return;

    this.parent = guardFor(compilation.compiler.parentCompilation);
    guardCaches(compilation.compiler);
    compilation.valueCacheVersions.set(...HOOK_IN_PLACE);
    const unchecked = [...compilation.modules];
    hooksOf(compilation).needBuild.tapAsync('variant-loaders', (module, _, callback) => {
      // No answer leaves the question to other plugins.
      this.isStale(module).then((isStale) => callback(null, isStale || undefined), callback);
    });
    compilation.hooks.finishModules.tapPromise({ name: 'variant-loaders', stage: -1000 }, async () => {
      for (const module of unchecked) await this.rebuildIfStale(module);
      this.recordBorrowers();
    });
  }

  record(module: Module, { resourcePath, resourceQuery }: LoaderContext, outcome: Outcome): void {
    const record = recordOf(module) ?? this.startRecord(module, resourcePath, resourceQuery);
    record.hasRun = true;
    record.notes = record.notes.concat(outcome.notes);
    if (!this.isCaching) return;
    record.sideEffects = record.sideEffects.concat(sideEffectsOf(outcome));
    if (outcome.content !== undefined) record.digest = digestOf(outcome.content);
    this.addInfluences(module, outcome.influences);
  }

  attach(module: Module, name: string, data: unknown): void {
    const record = recordOf(module) ?? this.startRecord(module, module.nameForCondition() ?? '', '');
    record.attachments = { ...record.attachments, [name]: data };
    requireHook(module);
  }

  private startRecord(module: Module, file: string, query: string): ModuleRecord {
    const fingerprint = this.isCaching ? this.fingerprint(loadersOf(module)) : '';
    const record = {
      file,
      query,
      fingerprint,
      influences: [],
      hasRun: false,
      canReplay: true,
      notes: [],
      digest: null,
      sideEffects: [],
    };
    return (module.buildInfo![RECORD] = record);
  }

  private addInfluences(module: Module, influences: Iterable<Influence>): void {
    const record = recordOf(module)!;
    record.influences = [...new Set([...record.influences, ...influences])];
    if (record.influences.length > 0) requireHook(module);
  }

  private fingerprint(loaders: LoaderEntry[]): string {
    const parts = loaders.flatMap((entry) => {
      const own = ownLoaderAt(entry.path);
      const options = optionsOf(entry);
      return own
        ? `${own.name}:${getOrCreate(this.fingerprints, options, () => fingerprintOf(options))}`
        : [];
    });
    return parts.join();
  }

  private async isStale(module: Module): Promise<boolean> {
    const checks = pluginChecks.get(this.compilation.compiler.root)!;
    if (checks.length === 0 && recordOf(module)?.attachments) return true;
    try {
      for (const check of checks) if (await check(module, this.watchedFiles())) return true;
      return await this.resultDiffers(module);
    } catch {
      // The real build reports whatever went wrong here.
      return true;
    }
  }

  private watchedFiles(onRead?: (path: string) => void): Files {
    const { compiler, inputFileSystem, fileDependencies, contextDependencies, missingDependencies } =
      this.compilation;
    const dependencies = {
      file: fileDependencies,
      folder: contextDependencies,
      missing: missingDependencies,
    };
    return new Files(inputFileSystem as unknown as FileSystem, compiler.context, (kind, path) => {
      dependencies[kind].add(path);
      onRead?.(path);
    });
  }

  private resultDiffers(module: Module): boolean | Promise<boolean> {
    const record = recordOf(module);
    const loaders = loadersOf(module);
    const fingerprint = this.fingerprint(loaders);
    if (!record) return fingerprint !== '';
    if (fingerprint === record.fingerprint && !record.influences.includes('outside')) return false;
    if (fingerprint === alsoValidFor.get(record)) return false;

    // style-loader and vue-loader write the chain into a request, and leave the work to the module behind it.
    if (
      module.dependencies.some((dependency) => namesOwnLoader((dependency as { request?: string }).request))
    ) {
      if (withoutOptions(fingerprint) !== withoutOptions(record.fingerprint)) return true;
      if (!record.hasRun) return false;
    }
    const own = loaders.filter((entry) => !isForeign(entry));
    const readsTheFile = loaders.slice(0, own.length).every((entry) => !isForeign(entry));
    return !record.canReplay || !readsTheFile || this.replayDiffers(record, own, fingerprint);
  }

  private async replayDiffers(
    record: ModuleRecord,
    loaders: LoaderEntry[],
    fingerprint: string,
  ): Promise<boolean> {
    const { compilation } = this;
    const root = compilation.compiler.context;
    const outcome = emptyOutcome();
    const files = this.watchedFiles((path) => {
      // The module's snapshot does not cover what other options made us look at.
      if (path !== record.file) outcome.influences.add('outside');
    });
    const job = createJob(record.file, root, {
      query: record.query,
      files,
      publicPath: () => publicPathOf(compilation),
      loaderContext: () => {
        throw new Error('Only a real build has a loader context.');
      },
      dependsOn: (influence) => outcome.influences.add(influence),
      emitFile: (name, content) => outcome.emitted.push([name, content]),
      note: (note) => outcome.notes.push(note),
      warn: (warning) => outcome.warnings.push(warning.message),
      log: () => {},
    });

    const steps = this.replaySteps.stepsFor(loaders);
    const source = { content: files.readSync(record.file), origin: record.file };
    const result = await runSteps(steps, source, job);

    const now = [result === source ? null : digestOf(result.content), outcome.notes, sideEffectsOf(outcome)];
    if (JSON.stringify(now) !== JSON.stringify([record.digest, record.notes, record.sideEffects]))
      return true;
    if (!outcome.influences.has('outside')) alsoValidFor.set(record, fingerprint);
    return false;
  }

  /** For modules that webpack took from the cache before a loader had run and installed the hook. */
  private async rebuildIfStale(module: Module): Promise<void> {
    if (this.compilation.builtModules.has(module) || !(await this.isStale(module))) return;
    await new Promise<void>((resolve, reject) => {
      this.compilation.rebuildModule(module, (error) => (error ? reject(error) : resolve()));
    });
  }

  /** webpack hands a borrowed module's file dependencies on to the borrower, but not its value dependencies. */
  private recordBorrowers(): void {
    this.findBorrowed();
    for (const [file, record] of this.borrowed) this.parent?.borrowed.set(file, record);

    for (const module of this.compilation.modules) {
      if (!this.compilation.builtModules.has(module) || recordOf(module)?.hasRun) continue;
      const file = module.nameForCondition() ?? '';
      const files = this.borrowed.size > 0 ? fileDependenciesOf(module) : [];
      const lenders = files.flatMap((dependency) => this.borrowed.get(dependency) ?? []);
      if (lenders.length === 0 && loadersOf(module).every(isForeign)) continue;

      const record = recordOf(module) ?? this.startRecord(module, file, '');
      if (lenders.includes(record)) continue;
      const own = lenders.find((lender) => lender.file === file && lender.fingerprint === record.fingerprint);
      const others = lenders.filter((lender) => lender !== own);
      const attachments = own?.attachments
        ? { ...record.attachments, ...own.attachments }
        : record.attachments;
      Object.assign(record, own, { attachments, canReplay: own !== undefined && others.length === 0 });
      // Other files may have other loaders, whose options this module's fingerprint does not cover.
      const isOpaque = others.some((lender) => lender.influences.length > 0 || lender.attachments);
      this.addInfluences(module, isOpaque ? ['outside'] : []);
    }
  }

  private findBorrowed(): void {
    const { modules, moduleGraph } = this.compilation;
    const isLent = (module: Module): boolean =>
      this.parent !== undefined ||
      [...moduleGraph.getIncomingConnections(module)].some(({ dependency }) =>
        dependency?.type.startsWith('loader'),
      );
    const reached = new Set([...modules].filter(isLent));
    for (const module of reached) {
      const record = recordOf(module);
      if (record) this.borrowed.set(record.file, record);
      for (const { module: imported } of moduleGraph.getOutgoingConnections(module)) {
        if (imported) reached.add(imported);
      }
    }
  }
}

const withoutOptions = (fingerprint: string): string => fingerprint.replace(/:[^,]*/g, '');

const requireHook = (module: Module): void => dependOnValue(module, ...HOOK_IN_PLACE);

/** The module is rebuilt by any build whose `valueCacheVersions` has another value for the key. */
export function dependOnValue({ buildInfo }: Module, key: string, value: string): void {
  ((buildInfo as { valueDependencies?: Map<string, string> }).valueDependencies ??= new Map()).set(
    key,
    value,
  );
}

/** `output.publicPath`, if it is known before the bundle runs. */
export function publicPathOf(compilation: LoaderContext['_compilation']): string | undefined {
  const publicPath = compilation?.outputOptions?.publicPath;
  return typeof publicPath === 'string' && publicPath !== 'auto' && !publicPath.includes('[')
    ? publicPath
    : undefined;
}
