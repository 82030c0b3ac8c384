// Keeps the promises when the loaders are listed in an unusual order.
import { earlierLoaders, isForeign, laterLoaders, packageNameOf, roleOf, type StepCache } from './chain';
import { VariantError } from '../errors';
import { runsOnRspack } from './internals/loaderContext';
import type { LoaderContext, LoaderEntry } from './loaderContext';
import { nameOfSource, runSteps, type Role, type Step } from '../steps/step';

/** A pitch function that makes its loader run before all others. Rspack's chain is native and cannot be changed. */
export function runFirst(this: LoaderContext): void {
  if (runsOnRspack(this) || !this.data || earlierLoaders(this).length === 0) return;
  const entry = this.loaders[this.loaderIndex]!;
  const copy = Object.create(
    Object.getPrototypeOf(entry) as object,
    Object.getOwnPropertyDescriptors(entry),
  ) as object;
  this.loaders.push(Object.assign(copy, { data: {} }) as unknown as LoaderEntry);
  this.data.isMoved = true;
}

export function inSafeOrder(
  step: Step,
  role: Role | undefined,
  context: LoaderContext,
  cache: StepCache,
): Step {
  if (role === 'replace') return withEarlierLoadersRepeated(step, context, cache);
  if (role === 'inject') return afterPendingDirectives(step, context, cache);
  return step;
}

/** Where `runFirst` could not act, the loaders that saw the original are run again on the replacement. */
function withEarlierLoadersRepeated(step: Step, context: LoaderContext, cache: StepCache): Step {
  const bypassed = earlierLoaders(context).filter((entry) => roleOf(entry) !== 'replace');
  if (bypassed.length === 0) return step;
  return async (source, job) => {
    const replaced = await step(source, job);
    if (replaced === source) return source;
    const inTheWay = bypassed.find(isForeign);
    if (!inTheWay) return runSteps(cache.stepsFor(bypassed), replaced, job);
    const name = packageNameOf(inTheWay);
    throw new VariantError(
      `${name} runs before file-replace, and this bundler cannot send the replacement through it. ` +
        `List file-replace after ${name}, so that it runs first.`,
    ).inFile(nameOfSource(source, job));
  };
}

/** Injected code could land in a dead branch or on a directive's line. ifdef later finds nothing left to do. */
function afterPendingDirectives(step: Step, context: LoaderContext, cache: StepCache): Step {
  const pending = laterLoaders(context).filter((entry) => roleOf(entry) === 'strip');
  if (pending.length === 0) return step;
  const steps = [...cache.stepsFor(pending), step];
  return (source, job) => runSteps(steps, source, job);
}
