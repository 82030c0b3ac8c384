import path from 'node:path';
import type { TurbopackLoaderOptions, TurbopackRuleCondition } from 'next/dist/server/config-shared';
import type { NextConfig } from 'next/types';
import { toList } from '../../../shared/objects';
import { escapeRegExp } from '../../../shared/text/escape';
import { isDependency, type View } from '../../../variants';
import { changesPackages, findInstalled, warn, type App } from '../app';
import { isTurbopackByDefault } from '../internals';
import { splitDefinitions } from './definitions';
import { loaderOptionsOf } from './options';

/** Every file. Spelt so that it does not take the place of the user's own rule for `*`. */
const EVERY_FILE = '{*,variant-loaders}';

export function configureTurbopack(app: App): NextConfig {
  const { config, view, folder } = app;
  // Next.js would stop here, but takes our rule for a sign that the user has moved to Turbopack.
  if (isTurbopackByDefault() && config.webpack && !config.turbopack)
    warn(
      'Turbopack ignores the webpack function in this config. Pass --webpack to use it, or --turbopack if that is meant.',
    );

  // Turbopack rejects a key that is undefined.
  const options = JSON.parse(JSON.stringify(loaderOptionsOf(app))) as TurbopackLoaderOptions;
  const condition: TurbopackRuleCondition = { any: [{ not: 'foreign' }, ...conditionsForPackages(view)] };
  const rule = { condition, loaders: [{ loader: path.join(__dirname, 'loader.js'), options }] };
  // Without it, Next.js says what to install, if the app has Sass at all.
  const sass = findInstalled(config.sassOptions?.implementation ?? 'sass', folder);
  return {
    // Otherwise the pages router's server takes packages as they are installed.
    ...(changesPackages(view) && { bundlePagesRouterDependencies: true }),
    ...config,
    // Rules run in order, and ours must get the file as it was written.
    turbopack: { ...config.turbopack, rules: { [EVERY_FILE]: rule, ...config.turbopack?.rules } },
    compiler: {
      ...config.compiler,
      define: { ...config.compiler?.define, ...splitDefinitions(view.variant).simple },
    },
    ...(sass && {
      sassOptions: {
        ...config.sassOptions,
        implementation: path.join(__dirname, 'sass.js'),
        variantLoaders: { ...options, sass },
      },
    }),
  };
}

/** A loader costs a message between processes for each file, so packages get it only where the variant reaches them. */
function conditionsForPackages(view: View): TurbopackRuleCondition[] {
  const { variant, pipeline, root } = view;
  const { include, swaps = [], limits = [], forbid } = variant;
  const mayReachAny =
    changesPackages(view) ||
    limits.length > 0 ||
    pipeline.overlays.layers.some(({ to }) => isDependency(to, root)) ||
    [...toList(include), ...toList(forbid?.files), ...swaps.map(({ file, request }) => file ?? request)].some(
      (pattern) => typeof pattern !== 'string',
    );
  const words = [
    ...swaps.flatMap(({ request }) => (request ? String(request) : [])),
    ...splitDefinitions(variant).composite.keys(),
  ];
  if (!mayReachAny && words.length === 0) return [];
  const inPackages = [{ path: /(?:^|\/)node_modules\// }, { not: { path: /(?:^|\/)node_modules\/next\// } }];
  return [
    {
      all: mayReachAny
        ? inPackages
        : [...inPackages, { content: new RegExp(words.map(escapeRegExp).join('|')) }],
    },
  ];
}
