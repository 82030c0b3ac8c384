/*
 * Keeps bundlers from serving stale modules.
 *
 * webpack keys options by their place in the config, so each module gets a record of the options that it was built
 * with and of the result. When the options differ, our loaders are replayed on the file, and the module is rebuilt
 * only if the result differs too. That check is a hook, which a bare loader can install only once it runs. So a
 * module that depended on options also gets a value dependency that holds only while the hook is in place.
 */
import type { Compilation, Compiler, Module } from 'webpack';
import { digestOf } from '../../files/fingerprint';
import { getOrCreate } from '../../objects';
import { isForeign } from '../chain';
import { canStoreIn, rebuildNextTime } from '../internals/buildInfo';
import {
  askSafely,
  canVetCache,
  declareValue,
  isWebpack5,
  rebuildLate,
  vetCache,
  wasBuilt,
} from '../internals/compilation';
import { compilationOf, moduleOf } from '../internals/loaderContext';
import type { LoaderContext } from '../loaderContext';
import { Borrowers } from './borrowers';
import {
  addInfluences,
  CHECK_IN_PLACE,
  recordOf,
  requireCheck,
  sideEffectsOf,
  startRecord,
  type ModuleRecord,
  type Outcome,
} from './record';
import { Replayer } from './replay';

const NAME = 'variant-loaders';

/** Whether a cached module must be rebuilt. */
export type PluginCheck = (module: Module, compilation: Compilation) => boolean;

const pluginChecks = new WeakMap<Compiler, PluginCheck[]>();
const guards = new WeakMap<object, CacheGuard | null>();

/** A plugin calls this to have the check in place before the first module is looked at. */
export function guardCaches(compiler: Compiler, check?: PluginCheck): void {
  const checks = getOrCreate(pluginChecks, compiler.root, () => {
    compiler.root.hooks.compilation.tap(NAME, (compilation) => void guardFor(compilation));
    return [];
  });
  if (check) checks.push(check);
}

/** Keeps a plugin's data with a module that was just built. The plugin's `PluginCheck` says when it is out of date. */
export function attach(compilation: Compilation, module: Module, name: string, data: unknown): void {
  const record = guardFor(compilation)?.recordFor(module);
  if (!record) return;
  record.attachments = { ...record.attachments, [name]: data };
  requireCheck(module);
}

/** For a module on which our loaders were not run, as they would do nothing. */
export function recordIdleRun(compilation: Compilation, module: Module, file: string, query: string): void {
  const record = guardFor(compilation)?.recordFor(module, file, query);
  if (record) record.hasRun = true;
}

export const keepsRecords = (context: LoaderContext): boolean =>
  guardFor(compilationOf(context))?.isRecording === true;

/** Called after each successful run of a loader. */
export function recordOutcome(context: LoaderContext, outcome: Outcome): void {
  const guard = guardFor(compilationOf(context));
  if (guard && !guard.isRecording) return;
  const module = moduleOf(context);
  if (guard && canStoreIn(module) && !isForeign(context.loaders[context.loaderIndex]!)) {
    guard.record(module, context, outcome);
    if (guard.canVet) return;
  }
  // An inline query is part of the module's key on every host.
  const isInKey = typeof context.query === 'string' && !outcome.influences.has('outside');
  if (outcome.influences.size > 0 && !isInKey) context.cacheable(false);
}

function guardFor(candidate: object | undefined): CacheGuard | undefined {
  if (!candidate) return undefined;
  const create = (): CacheGuard | null =>
    isWebpack5(candidate) ? new CacheGuard(candidate as Compilation) : null;
  return getOrCreate(guards, candidate, create) ?? undefined;
}

class CacheGuard {
  readonly isRecording: boolean;
  readonly canVet: boolean;
  private readonly isCaching: boolean;
  private readonly replayer: Replayer;
  private readonly borrowers: Borrowers;

  constructor(private readonly compilation: Compilation) {
    const { compiler } = compilation;
    this.replayer = new Replayer(compilation);
    this.borrowers = new Borrowers(compilation, guardFor(compiler.parentCompilation)?.borrowers);
    this.isCaching = Boolean(compilation.options.cache);
    this.canVet = canVetCache(compilation);
    // With no cache, only a plugin reads the records.
    this.isRecording = this.isCaching || pluginChecks.has(compiler.root);
    if (!this.isRecording) return;

    guardCaches(compiler);
    if (this.canVet) declareValue(compilation, ...CHECK_IN_PLACE);
    vetCache(compilation, NAME, (module) => this.isStale(module));
    // webpack may have taken these from the cache before a loader had run and installed the hook.
    const unvetted = [...compilation.modules].filter((module) => !wasBuilt(compilation, module));
    if (!this.canVet) compilation.hooks.stillValidModule.tap(NAME, (module) => void unvetted.push(module));

    compilation.hooks.finishModules.tapPromise({ name: NAME, stage: -1000 }, async () => {
      const stale: Module[] = [];
      for (const module of unvetted) {
        const isBuiltSince = this.canVet && wasBuilt(compilation, module);
        if (!isBuiltSince && (await askSafely((one) => this.isStale(one), module))) stale.push(module);
      }
      await rebuildLate(compilation, stale);
      this.borrowers.handOnRecords((module) => this.recordFor(module));
      if (!this.canVet)
        for (const module of compilation.modules) if (recordOf(module)) rebuildNextTime(module);
    });
  }

  recordFor(module: Module, file = module.nameForCondition() ?? '', query = ''): ModuleRecord {
    return (
      recordOf(module) ??
      startRecord(module, file, query, this.isCaching ? this.replayer.fingerprint(module) : '')
    );
  }

  record(module: Module, { resourcePath, resourceQuery }: LoaderContext, outcome: Outcome): void {
    const record = this.recordFor(module, resourcePath, resourceQuery);
    record.hasRun = true;
    record.notes = record.notes.concat(outcome.notes);
    if (outcome.content !== undefined) record.digest = this.isCaching ? digestOf(outcome.content) : '';
    if (!this.isCaching) return;
    record.sideEffects = record.sideEffects.concat(sideEffectsOf(outcome));
    addInfluences(module, record, outcome.influences);
  }

  private isStale(module: Module): boolean | Promise<boolean> {
    const checks = pluginChecks.get(this.compilation.compiler.root)!;
    if (checks.length === 0 && recordOf(module)?.attachments) return true;
    return checks.some((check) => check(module, this.compilation)) || this.replayer.resultDiffers(module);
  }
}
