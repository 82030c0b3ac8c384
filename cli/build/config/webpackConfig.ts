// Finds and runs a webpack config as webpack-cli does.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Configuration } from 'webpack';
import { VariantError } from '../../../shared/errors';
import { displayPath } from '../../../shared/files/paths';
import { jiti } from '../../../shared/libraries';
import { isRecord, toList } from '../../../shared/objects';
import type { Mode, Setup } from '../options';

export type Webpack = typeof import('webpack');

const NAMES = ['webpack.config', '.webpack/webpack.config', '.webpack/webpackfile'].flatMap((name) =>
  ['.js', '.mjs', '.cjs', '.ts', '.cts', '.mts'].map((extension) => name + extension),
);

const ON_ANY_BUNDLER = 'With another bundler, use: variant-loaders run --all --collect dist -- npm run build';

export function findWebpackConfig(given: string | undefined): string {
  const isFile = (name: string): boolean => fs.statSync(name, { throwIfNoEntry: false })?.isFile() === true;
  const found = (given === undefined ? NAMES : [given]).find(isFile);
  if (found !== undefined) return fs.realpathSync(found);
  throw new VariantError(
    given === undefined
      ? `This folder has no webpack.config.js, .mjs, .cjs, .ts, .cts or .mts. Name one with --webpack-config. ${ON_ANY_BUNDLER}`
      : `The webpack config ${given} is not a file. Correct --webpack-config.`,
  );
}

/** The project's own. */
export function loadWebpack({ webpackConfig }: Setup): Webpack {
  const load = createRequire(webpackConfig);
  try {
    load.resolve('webpack');
  } catch {
    throw new VariantError(
      `webpack cannot be found from ${displayPath(webpackConfig)}. Install webpack 5. ${ON_ANY_BUNDLER}`,
    );
  }
  const webpack = load('webpack') as Webpack;
  if (parseInt(webpack.version, 10) >= 5) return webpack;
  throw new VariantError(
    `build needs webpack 5, and this project has ${webpack.version}. Upgrade it. ${ON_ANY_BUNDLER}`,
  );
}

/** `process.env.VARIANT` must be set. */
export async function loadWebpackConfigs(setup: Setup, variant: string): Promise<Configuration[]> {
  const env = { WEBPACK_BUNDLE: true, WEBPACK_BUILD: true, ...structuredClone(setup.env), variant };
  const configs = await configsIn(setup.webpackConfig, [
    env,
    { env, ...(setup.mode && { mode: setup.mode }) },
  ]);
  const { NODE_ENV = '' } = process.env;
  const usualMode = ['development', 'production', 'none'].includes(NODE_ENV) ? (NODE_ENV as Mode) : undefined;
  return configs.map((config) => ({ ...config, mode: setup.mode ?? config.mode ?? usualMode }));
}

async function configsIn(file: string, args: unknown[], heirs: string[] = []): Promise<Configuration[]> {
  const settle = async (given: unknown): Promise<unknown> => {
    const value = await given;
    return typeof value === 'function' ? (value as (...args: unknown[]) => unknown)(...args) : value;
  };
  const configs = await Promise.all(toList(await settle(await exportOf(file))).map(settle));
  if (configs.length === 0 || !configs.every(isRecord)) {
    throw new VariantError(
      `${displayPath(file)} gives no webpack config. Export an object, an array, or a function or promise of one.`,
    );
  }
  return Promise.all(configs.map((config) => withBases(config, args, [...heirs, file])));
}

async function exportOf(file: string): Promise<unknown> {
  let exported: unknown;
  if (isCommonJs(file)) exported = createRequire(file)(file);
  else {
    exported = await (/\.[cm]?js$/.test(file)
      ? import(pathToFileURL(file).href)
      : jiti().createJiti(file, { interopDefault: false }).import(file));
  }
  // A CommonJS file that was compiled from an ES module has a default within its default.
  while (isRecord(exported) && 'default' in exported) exported = exported.default;
  return isRecord(exported) && (exported.__esModule || Reflect.get(exported, Symbol.toStringTag) === 'Module')
    ? undefined
    : exported;
}

export const isCommonJs = (file: string): boolean =>
  /\.(?:cjs|json)$/.test(file) ||
  (file.endsWith('.js') && !/\bexport\s*(?:default\b|\{)/.test(fs.readFileSync(file, 'utf8')));

/** webpack itself ignores `extends`. */
async function withBases(
  { extends: names, ...config }: Configuration,
  args: unknown[],
  heirs: string[],
): Promise<Configuration> {
  const bases: Configuration[] = [];
  for (const file of toList(names).map((name) => path.resolve(name))) {
    if (heirs.includes(file))
      throw new VariantError(`${displayPath(file)} extends itself. Remove the cycle.`);
    bases.push(...(await configsIn(file, args, heirs)));
  }
  return bases.length === 0 ? config : loadMerge(heirs[0]!)(...bases, config);
}

function loadMerge(file: string): (...configs: Configuration[]) => Configuration {
  try {
    const load = createRequire(createRequire(file).resolve('webpack-cli'));
    return (load('webpack-merge') as { merge: ReturnType<typeof loadMerge> }).merge;
  } catch {
    throw new VariantError(`${displayPath(file)} has extends, which takes webpack-cli. Install it.`);
  }
}
