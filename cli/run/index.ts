import { VariantError } from '../../shared/errors';
import { chooseVariants, type ChoiceOptions } from '../chooseVariants';
import { EXIT } from '../exitCodes';
import type { Project } from '../project';
import { formatSummary, formatTable, type VariantRow } from '../variantTable';
import { noteOtherFiles, requireCollectable } from './collect';
import { Output } from './output';
import { runVariant, type Outcome } from './runVariant';
import { Signals } from './signals';

export interface RunOptions extends ChoiceOptions {
  all?: boolean;
  jobs: number;
  collect?: string;
}

type Row = VariantRow & Outcome;

/** Gives the exit code: the command's own for one variant. */
export async function run(
  project: Project,
  patterns: string[],
  command: string[],
  options: RunOptions,
): Promise<number> {
  const variants = chooseVariants(project, namedOrDefault(project, patterns, options), options);
  const { collect } = options;
  if (collect !== undefined) {
    for (const variant of variants) requireCollectable(project, collect, variant);
    noteOtherFiles(project, collect, new Output());
  }
  const signals = new Signals();
  try {
    if (variants.length === 0) return EXIT.ok;
    if (variants.length > 1) return await runSeveral(project, variants, command, options, signals);
    const variant = variants[0]!;
    return (await runVariant({ project, variant, command, collect, signals, output: new Output() })).exitCode;
  } finally {
    signals.close();
  }
}

function namedOrDefault(project: Project, patterns: string[], options: RunOptions): string[] {
  if (options.all && patterns.length > 0) throw new VariantError('Name variants or write --all, not both.');
  if (patterns.length > 0 || options.all || options.cover || options.shard) return patterns;
  if (!process.env.VARIANT && project.config.defaultVariant === undefined)
    throw new VariantError(
      'Name a variant before --, or write --all. "variant-loaders list" prints their names.',
    );
  return [project.viewOf().name];
}

async function runSeveral(
  project: Project,
  variants: string[],
  command: string[],
  { collect, jobs }: RunOptions,
  signals: Signals,
): Promise<number> {
  const started = performance.now();
  const rows = new Map<string, Row>();
  const waiting = variants.entries();
  const work = async (): Promise<void> => {
    for (const [index, variant] of waiting) {
      if (signals.exitCode !== undefined) return;
      const output = new Output(jobs > 1 ? variant : undefined);
      output.heading(`[${index + 1}/${variants.length}] ${variant}`);
      const start = performance.now();
      const outcome = await runVariant({ project, variant, command, collect, signals, output }).catch(
        (error: unknown) => {
          output.error(error);
          return { exitCode: EXIT.usage, result: 'could not run' };
        },
      );
      const status = signals.exitCode !== undefined ? 'stopped' : outcome.exitCode === 0 ? 'done' : 'failed';
      rows.set(variant, { variant, status, ms: performance.now() - start, ...outcome });
    }
  };
  await Promise.all(Array.from({ length: Math.min(jobs, variants.length) }, work));

  const finished = variants.flatMap((variant) => rows.get(variant) ?? []);
  console.log(`\n${formatTable(finished, [{ title: 'result', cell: ({ result }) => result }])}\n`);
  const words = { done: 'Succeeded for', stopped: 'Stopped or not started:' };
  console.log(formatSummary(variants, finished, performance.now() - started, words));
  return signals.exitCode ?? (finished.some(({ status }) => status === 'failed') ? EXIT.findings : EXIT.ok);
}
