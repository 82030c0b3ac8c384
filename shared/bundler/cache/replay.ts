// Tells whether our loaders would now give a cached module another result.
import type { Compilation, Module } from 'webpack';
import { digestOf, fingerprintOf } from '../../files/fingerprint';
import { getOrCreate } from '../../objects';
import { createJob } from '../../steps/job';
import { runSteps } from '../../steps/step';
import { isForeign, namesOwnLoader, optionsOf, ownLoaderAt, StepCache } from '../chain';
import { loadersOf } from '../internals/buildInfo';
import { publicPathOf } from '../internals/loaderContext';
import type { LoaderEntry } from '../loaderContext';
import { watchedFiles } from '../watchedFiles';
import { emptyOutcome, recordOf, sideEffectsOf, type ModuleRecord } from './record';

/** For each record, other options that are known to give the same result. Saves replays in watch mode. */
const alsoValidFor = new WeakMap<ModuleRecord, string>();

const withoutOptions = (fingerprint: string): string => fingerprint.replace(/:[^,]*/g, '');

export class Replayer {
  private readonly fingerprints = new Map<unknown, string>();
  private readonly steps: StepCache;

  constructor(private readonly compilation: Compilation) {
    this.steps = new StepCache(compilation.compiler.context);
  }

  /** Stands for our loaders on the module, with their options. */
  fingerprint(module: Module): string {
    const parts = loadersOf(module).flatMap((entry) => {
      const own = ownLoaderAt(entry.path);
      const options = optionsOf(entry);
      return own
        ? `${own.name}:${getOrCreate(this.fingerprints, options, () => fingerprintOf(options))}`
        : [];
    });
    return parts.join();
  }

  resultDiffers(module: Module): boolean | Promise<boolean> {
    const record = recordOf(module);
    const fingerprint = this.fingerprint(module);
    if (!record) return fingerprint !== '';
    // Our loaders ran, and the module does not say with what.
    if (record.hasRun && record.fingerprint === '') return true;
    if (fingerprint === record.fingerprint && !record.influences.includes('outside')) return false;
    if (fingerprint === alsoValidFor.get(record)) return false;

    // style-loader and vue-loader write the chain into a request, and leave the work to the module behind it.
    if (
      module.dependencies.some((dependency) => namesOwnLoader((dependency as { request?: string }).request))
    ) {
      if (withoutOptions(fingerprint) !== withoutOptions(record.fingerprint)) return true;
      if (!record.hasRun) return false;
    }
    const loaders = loadersOf(module);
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
    const outcome = emptyOutcome();
    const files = watchedFiles(compilation, (path) => {
      // The module's snapshot does not cover what other options made us look at.
      if (path !== record.file) outcome.influences.add('outside');
    });
    const job = createJob(record.file, compilation.compiler.context, {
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

    const source = { content: files.readSync(record.file), origin: record.file };
    const result = await runSteps(this.steps.stepsFor(loaders), source, job);

    const now = [result === source ? null : digestOf(result.content), outcome.notes, sideEffectsOf(outcome)];
    if (JSON.stringify(now) !== JSON.stringify([record.digest, record.notes, record.sideEffects]))
      return true;
    if (!outcome.influences.has('outside')) alsoValidFor.set(record, fingerprint);
    return false;
  }
}
