// Which variants a command works on: names, globs such as 'acme-*', --cover and --shard.
import { InvalidArgumentError, Option } from 'commander';
import { VariantError } from '../shared/errors';
import { createNameMatcher } from '../shared/files/globs';
import { loadOwnFile } from '../shared/libraries';
import type { Project } from './project';
import { count } from './terminal';

export interface Shard {
  /** From 1. */
  number: number;
  total: number;
}

export interface ChoiceOptions {
  shard?: Shard;
  cover?: boolean;
}

const GLOB = /[*?[{]/;

export const coverOption = (): Option =>
  new Option('--cover', 'only a few variants that between them have every branch, layer and swap');

export const shardOption = (): Option =>
  new Option('--shard <n/total>', 'take one share of the variants, such as 2/4').argParser(parseShard);

/**
 * The variants that `patterns` name, each once and in that order. No pattern means all.
 * Only a shard can be empty, and then a line says so.
 */
export function chooseVariants(
  project: Project,
  patterns: string[],
  { shard, cover }: ChoiceOptions,
): string[] {
  const all = project.catalog.names;
  const expand = (pattern: string): string[] =>
    GLOB.test(pattern) && !all.includes(pattern) ? matching(pattern, all) : [project.viewOf(pattern).name];
  const matched = patterns.length > 0 ? [...new Set(patterns.flatMap(expand))] : all;
  const named = cover ? coverOf(project, matched) : matched;
  const chosen = shard ? shareOf(named, shard) : named;
  if (chosen.length === 0)
    console.log(`This shard is empty, as there are more shards than the ${count(named.length, 'variant')}.`);
  return chosen;
}

function coverOf(project: Project, names: string[]): string[] {
  // Loaded late, as it takes most of `check`.
  const { surveyFiles } = loadOwnFile<typeof import('./check/surveyFiles')>(
    `${__dirname}/check/surveyFiles.js`,
  );
  const { findCover } = loadOwnFile<typeof import('./check/cover')>(`${__dirname}/check/cover.js`);
  return findCover(surveyFiles(project).survey, names);
}

function matching(glob: string, names: string[]): string[] {
  const matches = names.filter(createNameMatcher(glob));
  if (matches.length > 0) return matches;
  throw new VariantError(`No variant matches "${glob}". "variant-loaders list" prints their names.`);
}

function parseShard(argument: string): Shard {
  const [number = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(argument)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= total) return { number, total };
  throw new InvalidArgumentError('Write 2/4 for the second of four shares.');
}

/** Depends on the names alone, so that every machine deals them out alike. */
export function shareOf(names: string[], { number, total }: Shard): string[] {
  const share = new Set(names.toSorted().filter((_, index) => index % total === number - 1));
  return names.filter((name) => share.has(name));
}
