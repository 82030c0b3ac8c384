import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { rewriteFiles } from '../../shared/write';
import { canonicalPath } from '../../variants';
import { difference } from '../difference';
import { EXIT, type ExitCode } from '../exitCodes';
import type { Project } from '../project';
import { coloursFor, count } from '../terminal';
import { compare, describe, type Comparison } from './compare';
import { countConflicts, hashOf, normalized } from './content';
import { earlierContent } from './history';
import { Lock } from './lock';
import { merge } from './merge';
import { isNamedBy } from './pairs';

export interface DriftOptions {
  accept?: boolean;
  merge?: boolean;
}

export async function drift(project: Project, files: string[], options: DriftOptions): Promise<ExitCode> {
  const lock = new Lock(project.root);
  const all = compare(project, lock);
  const chosen = files.length > 0 ? [...new Set(files.flatMap((file) => pairsNamed(file, all)))] : all;
  if (options.accept) return accept(project, lock, chosen, all);
  if (lock.exists) return (options.merge ? merge : show)(project, lock, chosen);
  console.log(`There is no ${displayPath(lock.file)} to compare with. Run "variant-loaders drift --accept".`);
  return EXIT.ok;
}

function pairsNamed(file: string, all: Comparison[]): Comparison[] {
  const spellings = [path.resolve(file), canonicalPath(path.resolve(file))];
  // A file in the middle of a stack is meant as the covering one.
  const own = all.filter(({ cover }) => spellings.includes(cover));
  const named = own.length > 0 ? own : all.filter((pair) => spellings.some((one) => isNamedBy(one, pair)));
  if (named.length > 0) return named;
  throw new VariantError(`${file} covers no file, and no file covers it. Check the path.`);
}

async function show({ disk }: Project, lock: Lock, chosen: Comparison[]): Promise<ExitCode> {
  const colours = coloursFor(process.stdout);
  const heading = (pair: Comparison): string => `${colours.bold(displayPath(pair.cover))}: ${describe(pair)}`;
  // Twenty brands may cover one file, whose difference is shown once.
  const byChange = new Map<string, Comparison[]>();
  for (const pair of chosen.filter(({ state }) => state === 'changed'))
    getOrCreate(byChange, lock.hashOf(pair.cover, pair.original) + pair.original, () => []).push(pair);

  for (const pairs of byChange.values()) {
    const { cover, original } = pairs[0]!;
    const earlier = earlierContent(original, lock.hashOf(cover, original)!);
    const labels = ['accepted', 'now'].map((side) => `${side}/${displayPath(original)}`);
    const details =
      typeof earlier === 'string'
        ? `No difference is shown, as ${earlier}.\n`
        : await difference(normalized(earlier), normalized(disk.read(original)), labels, colours);
    console.log([...pairs.map(heading), details].join('\n'));
  }
  for (const pair of chosen) if (pair.state === 'gone' || pair.state === 'new') console.log(heading(pair));

  const drifted = countCovers(chosen.filter(({ state }) => state === 'changed' || state === 'gone'));
  const recorded = count(countCovers(chosen.filter(({ state }) => state !== 'new')), 'covering file');
  const remedy = 'Run "variant-loaders drift --merge", or update them and run it with --accept.';
  console.log(drifted > 0 ? `Drift in ${drifted} of ${recorded}. ${remedy}` : `No drift in ${recorded}.`);
  return drifted > 0 ? EXIT.findings : EXIT.ok;
}

const countCovers = (pairs: Comparison[]): number => new Set(pairs.map(({ cover }) => cover)).size;

async function accept(
  { disk }: Project,
  lock: Lock,
  chosen: Comparison[],
  all: Comparison[],
): Promise<ExitCode> {
  const accepted: Comparison[] = [];
  for (const pair of chosen) {
    const { cover, original, state } = pair;
    const content = state === 'gone' ? undefined : disk.read(original);
    // A page about git may show such lines, and then its original does too.
    if (countConflicts(disk.read(cover)) > (content ? countConflicts(content) : 0)) {
      console.error(
        `${displayPath(cover)} has an unresolved conflict, so it is not accepted. Resolve it first.`,
      );
      continue;
    }
    accepted.push(pair);
    if (content) lock.set({ cover, original, hash: hashOf(content) });
    else lock.delete(pair);
  }
  const current = new Set(all.map(({ cover, original }) => `${cover}\0${original}`));
  for (const entry of chosen === all ? lock.entries() : [])
    if (!current.has(`${entry.cover}\0${entry.original}`)) lock.delete(entry);

  await rewriteFiles([lock.toRewrite()]);
  console.log(`Accepted ${count(countCovers(accepted), 'covering file')} in ${displayPath(lock.file)}.`);
  return accepted.length < chosen.length ? EXIT.findings : EXIT.ok;
}
