import type { Compiler } from 'webpack';
import { applyVariant } from '../webpack/applyVariant';
import type { App } from './app';
import { addToJournal } from './journal';
import type { NextConfig } from './types';

export function configureWebpack(config: NextConfig, app: () => App): NextConfig {
  return {
    ...config,
    webpack(given, context) {
      const { options, view } = app();
      const result = config.webpack ? config.webpack(given, context) : given;
      // The dev server compiles only the routes that were visited, so nothing can be said of the whole.
      const tell = context.dev ? () => {} : addToJournal;
      const apply = (compiler: Compiler): void => {
        tell({ compiler: compiler.options.name ?? '' });
        applyVariant(
          compiler,
          { ...options, variant: view.name, context: view.root },
          {
            onUnused: (unused) => tell({ part: { unused: unused.map(({ message }) => message) } }),
            onReport: (report) => tell({ part: { report } }),
          },
        );
      };
      // Next.js explains what is wrong with a function that returns nothing.
      return result && { ...result, plugins: [...(result.plugins ?? []), { apply }] };
    },
  };
}
