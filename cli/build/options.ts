import { InvalidArgumentError } from 'commander';
import { isRecord } from '../../shared/objects';
import type { ChoiceOptions } from '../chooseVariants';

export type Env = Record<string, unknown>;
export type Mode = 'development' | 'production' | 'none';

export interface BuildOptions extends ChoiceOptions {
  webpackConfig?: string;
  mode?: Mode;
  env?: Env;
  isolate?: boolean;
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
