// All of a variant's steps as one loader: Rspack pays for each loader that it calls in JavaScript.
import { BundlerJob, withoutStack } from '../../shared/bundler/bundlerJob';
import type { LoaderContext } from '../../shared/bundler/loaderContext';
import { withMapForEsbuild } from '../../shared/bundler/neighbours';
import { VariantError } from '../../shared/errors';
import type { Job, Source } from '../../shared/steps/job';
import { runSteps } from '../../shared/steps/step';
import { createRecord } from '../../variants';
import type { Attached } from './addLoader';

function loader(this: LoaderContext & Partial<Attached>, content: Buffer, map?: Source['map']): void {
  try {
    if (!this.variantLoaders) {
      throw new VariantError(
        "VariantPlugin cannot run behind thread-loader on Rspack. Use Rspack's own `parallel: true` for the other loaders.",
      );
    }
    const { pipeline, onResult } = this.variantLoaders;
    const file = this.resourcePath;
    const job = new BundlerJob(this, 'variant-loaders');
    const warnings: string[] = [];
    const overrides = {
      root: { value: pipeline.root },
      keepsNotes: { value: true },
      warn: { value: ({ message }: VariantError) => warnings.push(message) },
    };
    const steps = pipeline.usesFor(file).map((use) => pipeline.stepOf(use));
    const source = { content, map, origin: file };
    // A variant has no step that waits.
    const result = runSteps(steps, source, Object.create(job, overrides) as Job) as Source;
    if (job.outcome.influences.has('outside')) this.cacheable(false);
    if (steps.length > 0) onResult({ ...createRecord(file), notes: job.outcome.notes, warnings });
    this.callback(null, result === source ? content : withMapForEsbuild(this, result), result.map);
  } catch (error) {
    this.cacheable(false);
    this.callback(withoutStack(error));
  }
}

export = Object.assign(loader, { raw: true });
