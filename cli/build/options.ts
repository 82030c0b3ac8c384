import { InvalidArgumentError } from 'commander';
import { isRecord } from '../../shared/objects';

export type Env = Record<string, unknown>;
export type Mode = 'development' | 'production' | 'none';

export interface Shard {
  /** From 1. */
  number: number;
  total: number;
}

export interface BuildOptions {
  webpackConfig?: string;
  mode?: Mode;
  env?: Env;
  shard?: Shard;
}

/** What it takes to build any one variant. Plain data, as it may go to another process. */
export interface Setup {
  webpackConfig: string;
  mode?: Mode;
  env?: Env;
  /** For a webpack config that has no VariantPlugin. */
  fallback: { config: string; context: string };
}

/** As webpack-cli: `a` is true, `a=` is undefined, and `a.b=c` is nested. */
export function addToEnv(argument: string, env: Env = {}): Env {
  const [, name, value] = /^([^=]*)(?:=([^]*))?$/.exec(argument)!;
  const keys = name!.split(/\.(?!$)/);
  if (keys[0] === 'variant')
    throw new InvalidArgumentError('build sets env.variant itself. Name the variants after "build".');
  return withValue(env, keys, value === undefined ? true : value || undefined);
}

function withValue(given: unknown, [key, ...inner]: string[], value: unknown): Env {
  const env = isRecord(given) ? given : {};
  return { ...env, [key!]: inner.length > 0 ? withValue(env[key!], inner, value) : value };
}

export function parseShard(argument: string): Shard {
  const [number = 0, total = 0] = /^(\d+)\/(\d+)$/.exec(argument)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= total) return { number, total };
  throw new InvalidArgumentError('Write 2/4 for the second of four shares.');
}

/** Depends on the names alone, so that every machine deals them out alike. */
export function shareOf(names: string[], { number, total }: Shard): string[] {
  const sorted = names.toSorted();
  return names.filter((name) => sorted.indexOf(name) % total === number - 1);
}
