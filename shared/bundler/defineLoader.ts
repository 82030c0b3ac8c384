import { BundlerJob, withoutStack } from './bundlerJob';
import { recordOutcome } from './cache/guard';
import { StepCache, type OwnLoader } from './chain';
import type { FilterOptions } from '../files/globs';
import type { Source } from '../steps/job';
import { compilationOf } from './internals/loaderContext';
import type { LoaderContext } from './loaderContext';
import { hideFromTemplateLoader, keepFromCacheLoader, withMapForEsbuild } from './neighbours';
import { getOrCreate } from '../objects';
import { inSafeOrder, runFirst } from './ordering';
import { createStep, type LoaderDefinition } from '../steps/step';

/** The third value that loaders pass on. Ours set `variantOrigin` once they have changed the file. */
type Meta = { variantOrigin?: string } | null | undefined;

export type Loader = (this: LoaderContext, content: Buffer | null, map?: Source['map'], meta?: Meta) => void;

const stepCaches = new WeakMap<object, StepCache>();

/** Makes a bundler's loader of a definition. */
export function defineLoader<Options extends FilterOptions, Plan, Given>(
  definition: LoaderDefinition<Options, Plan, Given>,
): Loader {
  const own: OwnLoader = {
    name: definition.schema.title,
    role: definition.role,
    createStep: (options, root) => createStep(definition, options, root),
  };

  function loader(this: LoaderContext, content: Buffer | null, map?: Source['map'], meta?: Meta): void {
    hideFromTemplateLoader(this);
    if (content === null) return this.callback(null, content, map, meta);
    run(this, own, stepsOf(this), { content, map, origin: meta?.variantOrigin ?? this.resourcePath }, meta);
  }

  return Object.assign(loader, {
    own,
    raw: true,
    pitch: own.role === 'replace' ? runFirst : undefined,
  });
}

function stepsOf(context: LoaderContext): StepCache {
  const build = compilationOf(context) ?? context;
  return getOrCreate(stepCaches, build, () => new StepCache(context.rootContext));
}

function run(context: LoaderContext, own: OwnLoader, steps: StepCache, source: Source, meta: Meta): void {
  const job = new BundlerJob(context, own.name);
  const succeed = (result: Source): void => {
    if (result !== source) {
      job.dependsOn('options');
      job.outcome.content = result.content;
    }
    if (job.outcome.influences.size > 0) keepFromCacheLoader(context);
    recordOutcome(context, job.outcome);
    // Other metadata, such as a syntax tree, describes the text as it was.
    const nextMeta = result === source ? meta : { variantOrigin: result.origin };
    const nextContent = nextMeta?.variantOrigin ? withMapForEsbuild(context, result) : result.content;
    context.callback(null, nextContent, result.map, nextMeta);
  };
  const fail = (error: unknown): void => {
    context.cacheable(false);
    context.callback(withoutStack(error));
  };

  if (context.data?.isMoved) return succeed(source);

  let result: Source | Promise<Source>;
  try {
    result = inSafeOrder(steps.stepFor(own, context.query), own.role, context, steps)(source, job);
  } catch (error) {
    return fail(error);
  }
  if (!(result instanceof Promise)) return succeed(result);
  context.async();
  result.then(succeed, fail);
}
