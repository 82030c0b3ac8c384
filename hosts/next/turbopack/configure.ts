import path from 'node:path';
import { toList } from '../../../shared/objects';
import { escapeRegExp } from '../../../shared/text/escape';
import { refuseKeys, type Refusals } from '../../../variants/build/refuseKeys';
import { createRef } from '../../../variants/build/variantRef';
import type { View } from '../../../variants/view';
import { isDependency } from '../../../variants/view/pipeline';
import { warn, type App } from '../app';
import { findInstalled } from '../installed';
import type { NextConfig } from '../types';
import { readAliases } from './aliases';
import { splitDefinitions } from './definitions';
import type { LoaderOptions } from './options';

const HOST = 'Turbopack';

const REFUSALS: Refusals = {
  provide: 'Import the module, or run Next.js with --webpack.',
  sassAssets: 'Give the URLs in sassOptions.additionalData, or run Next.js with --webpack.',
};

/** Every file. Spelt so that it does not take the place of the user's own rule for `*`. */
const EVERY_FILE = '{*,variant-loaders}';

export function configureTurbopack(app: App): NextConfig {
  const { config, view, folder } = app;
  refuseKeys(view.variant, HOST, REFUSALS);
  // Next.js would stop here, but takes our rule for a sign that the user has moved to Turbopack.
  if (process.env.TURBOPACK === 'auto' && config.webpack && !config.turbopack)
    warn(
      'Turbopack ignores the webpack function in this config. Pass --webpack to use it, or --turbopack if that is meant.',
    );

  // These are written to required-server-files.json, which is deployed.
  const options: LoaderOptions = {
    ref: createRef(app, HOST),
    configFiles: [...(app.configFile?.files ?? [])],
    aliases: readAliases(folder, config),
  };
  const rule = {
    condition: { any: [{ not: 'foreign' }, ...conditionsForPackages(view)] },
    loaders: [{ loader: path.join(__dirname, 'loader.js'), options }],
  };
  // Without it, Next.js says what to install, if the app has Sass at all.
  const sass = findInstalled(config.sassOptions?.implementation ?? 'sass', folder);
  return {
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
function conditionsForPackages({ variant, pipeline, root }: View): object[] {
  const { include, swaps = [], limits = [], files = {}, forbid } = variant;
  const requests = swaps.flatMap(({ request }) => request ?? []);
  const patterns = [
    ...toList(include),
    ...swaps.flatMap(({ file }) => file ?? []),
    ...Object.keys(files),
    ...(forbid?.files ?? []),
  ];
  const reachesPackages =
    patterns.some((pattern) => typeof pattern !== 'string' || pattern.includes('node_modules')) ||
    requests.some((request) => typeof request !== 'string') ||
    limits.length > 0 ||
    pipeline.overlays.layers.some(({ from, to }) => isDependency(from, root) || isDependency(to, root));
  const words = [...requests.map(String), ...splitDefinitions(variant).composite.keys()];
  const inPackages = (condition: object): object => ({
    all: [{ path: /(?:^|\/)node_modules\// }, { not: { path: /(?:^|\/)node_modules\/next\// } }, condition],
  });
  if (reachesPackages) return [inPackages({ path: /./ })];
  return [
    // The audit must know their text, or it would take a shared class name for a leak.
    inPackages({ path: /\.css$/ }),
    ...(words.length > 0 ? [inPackages({ content: new RegExp(words.map(escapeRegExp).join('|')) })] : []),
  ];
}
