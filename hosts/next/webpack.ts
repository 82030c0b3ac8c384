import type { NextConfig } from 'next/types';
import type { Compiler, Configuration } from 'webpack';
import { applyVariant } from '../webpack/applyVariant';
import { changesPackages, type App } from './app';
import { bundlePackages } from './internals';
import { addToJournal } from './journal';

export const configureWebpack = (config: NextConfig, app: () => App): NextConfig => ({
  ...config,
  webpack(given: Configuration, context) {
    const { options, view } = app();
    if (config.bundlePagesRouterDependencies === undefined && changesPackages(view)) bundlePackages(context);
    const result = (config.webpack ? config.webpack(given, context) : given) as Configuration | undefined;
    // The dev server compiles only the routes that were visited, so nothing can be said of the whole.
    const tell = context.dev ? () => {} : addToJournal;
    const apply = (compiler: Compiler): void => {
      tell({});
      applyVariant(
        compiler,
        { ...options, variant: view.name, context: view.root },
        {
          onUnused: (unused) => tell({ unused: unused.map(({ message }) => message) }),
          onReport: (report) => tell({ report }),
        },
      );
    };
    // Next.js explains what is wrong with a function that returns nothing.
    return result && { ...result, plugins: [...(result.plugins ?? []), { apply }] };
  },
});
