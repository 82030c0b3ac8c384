import type { NextConfig } from 'next/types';
import { VariantError } from '../../shared/errors';
import { lazy } from '../../shared/libraries';
import { isRecord } from '../../shared/objects';
import type { VariantOptions } from '../../variants';
import { folderOfCaller } from '../folderOfCaller';
import { openApp } from './app';
import { noteReadsOfWorkers, usesTurbopack } from './internals';
import { ProductionBuild } from './productionBuild';
import { configureTurbopack } from './turbopack/configure';
import { configureWebpack } from './webpack';

/**
 * Makes Next.js build one variant of a `variants.config.js`, with Turbopack or webpack.
 * `nextConfig` is an object, a promise of one, or a function that gives either; the result is of the same kind.
 */
export function withVariant<Config extends object>(nextConfig: Config, options: VariantOptions = {}): Config {
  const folder = folderOfCaller(/^next\.config\./);
  const wrap = (given: unknown): unknown => {
    if (typeof given === 'function')
      return (...args: unknown[]) => wrap((given as (...args: unknown[]) => unknown)(...args));
    if (given instanceof Promise) return given.then(wrap);
    if (isRecord(given)) return configure(given, options, folder);
    throw new VariantError("withVariant takes Next.js's config first: withVariant(nextConfig, options).");
  };
  return wrap(nextConfig) as Config;
}

function configure(config: NextConfig, options: VariantOptions, folder: string): NextConfig {
  // `next start` loads the config too, where no variant is chosen and the sources may be gone.
  const app = lazy(() => openApp(config, options, folder));
  const build = new ProductionBuild(app);
  const configured = usesTurbopack() ? configureTurbopack(app()) : configureWebpack(config, app);
  return {
    ...configured,
    compiler: {
      ...configured.compiler,
      async runAfterProductionCompile(details) {
        // First, as the user's hook may upload source maps.
        build.afterCompile(details);
        await config.compiler?.runAfterProductionCompile?.(details);
        noteReadsOfWorkers();
      },
    },
  };
}
