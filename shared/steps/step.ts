import { VariantError } from '../errors';
import { createFilter, type FilterOptions } from '../files/globs';
import { isRecord } from '../objects';
import type { Job, Source } from './job';
import { relativePath } from '../files/paths';
import { readOptions } from '../options/readOptions';
import type { OptionsSchema } from '../options/schemaBuilder';
import { validateOptions } from '../options/validateOptions';

/** Returns `source` itself to leave the file alone. */
export type Transform<Plan> = (source: Source, plan: Plan, job: Job) => Source | Promise<Source>;

export type Role = 'replace' | 'strip' | 'inject';

export interface Setup {
  root: string;
  warn(warning: VariantError): void;
}

export interface LoaderDefinition<Options extends FilterOptions, Plan, Given = Options> {
  schema: OptionsSchema<Given>;
  /** What separates the parts of an inline query, if not `&` alone. */
  querySeparator?: RegExp;
  /** Turns an older loader's form of options into the schema's. */
  upgrade?(options: unknown, setup: Setup): { options: unknown; extras: Partial<Options> };
  /** Runs once for each options object. */
  prepare(options: Options, setup: Setup): Plan;
  transform: Transform<Plan>;
  /** A cheap check. If it is false, `transform` would have nothing to do, and is not called. */
  concerns?(content: Source['content'], plan: Plan): boolean;
  /** `replace` runs before all other loaders, and `inject` after `strip`, wherever they are listed. */
  role?: Role;
}

/** A loader bound to its options. */
export interface Step {
  (source: Source, job: Job): Source | Promise<Source>;
  /** False if it would leave such content alone, and say nothing. */
  concerns?: (content: Source['content']) => boolean;
}

/** VariantPlugin adds this key to a loader's options when the variant's paths do not start at the bundler's context. */
export const ROOT_KEY = 'variant-loaders-root';

export function createStep<Options extends FilterOptions, Plan, Given>(
  definition: LoaderDefinition<Options, Plan, Given>,
  given: unknown,
  root: string,
): Step {
  if (isRecord(given) && typeof given[ROOT_KEY] === 'string') {
    const { [ROOT_KEY]: value, ...rest } = given;
    const step = createStep(definition, rest, value);
    return (source, job) => step(source, Object.create(job, { root: { value } }) as Job);
  }
  const warnings: VariantError[] = [];
  const setup: Setup = { root, warn: (warning) => warnings.push(warning) };
  const read = readOptions(given, definition.schema, definition.querySeparator);
  const upgraded = definition.upgrade?.(read, setup) ?? { options: read, extras: {} };
  const options = {
    ...validateOptions(definition.schema, upgraded.options),
    ...upgraded.extras,
  } as unknown as Options;
  const plan = definition.prepare(options, setup);
  const isWanted = createFilter(options, root);
  const concerns = (content: Source['content']): boolean => definition.concerns?.(content, plan) !== false;

  const step: Step = (source, job) => {
    // Warnings about the options come with the first file only.
    while (warnings.length > 0) job.warn(warnings.shift()!);
    if (!concerns(source.content)) return source;
    // Text that comes without a file name is handled: to skip it would ship what was meant to go.
    if (job.file && !isWanted(job.file)) {
      job.dependsOn('options');
      return source;
    }
    try {
      const result = definition.transform(source, plan, job);
      return result instanceof Promise ? result.catch((error) => rethrowInFile(error, source, job)) : result;
    } catch (error) {
      return rethrowInFile(error, source, job);
    }
  };
  return Object.assign(step, { concerns });
}

/** Gives a promise only if a step does. */
export function runSteps(steps: readonly Step[], source: Source, job: Job): Source | Promise<Source> {
  return steps.reduce<Source | Promise<Source>>(
    (current, step) =>
      current instanceof Promise ? current.then((next) => step(next, job)) : step(current, job),
    source,
  );
}

export const nameOfSource = ({ origin }: Source, { root }: Job): string | undefined =>
  origin ? relativePath(root, origin) : undefined;

function rethrowInFile(error: unknown, source: Source, job: Job): never {
  throw error instanceof VariantError ? error.inFile(nameOfSource(source, job)) : error;
}
