import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { toSlashes } from '../../shared/files/paths';
import { decodeLeniently } from '../../shared/text/encoding';
import {
  flatDefinitionsOf,
  locateFolder,
  readChoice,
  throwAll,
  VariantBuild,
  type Refusals,
  type VariantOptions,
} from '../../variants';
import { report } from '../rollup/bundleAudit';
import { findUnconfigured } from '../rollup/findUnconfigured';
import { isRolldown, NAME } from '../rollup/modules';
import type { Plugin } from '../rollup/plugin';
import { Adapter } from './adapter';
import { configureDevServer } from './devServer';
import { modulePlugins, perEnvironment } from './modulePlugins';
import { optimizerPlugin } from './optimizer';
import { packagesToInline, requireInlined } from './packages';
import { findUnseenRoutes } from './svelteKit';
import type { Vite, Vitest } from './types';
import { configureVitest, requirePluginInProjects } from './vitest';

export type { VariantOptions };

const UNSUPPORTED: Refusals = {
  provide: 'Import the module where it is used.',
  sassAssets: 'Name the files in url(), which Vite resolves and hashes itself.',
};

/** One plugin may serve several configs, as Vite resolves one for each environment, and Vitest for each project. */
const adapters = new WeakMap<Vite.ResolvedConfig, Adapter>();
const adapterOf = (environment: Pick<Vite.Environment, 'getTopLevelConfig'>): Adapter =>
  adapters.get(environment.getTopLevelConfig())!;

/** What the `config` hook leaves for `configResolved`. */
interface Setup {
  root: string;
  build: VariantBuild;
  inlined: Set<string>;
  adapter?: Adapter;
}

/** Windows spells a drive's letter both ways, and Vite takes the system's spelling. */
const realFolder = (folder: string): string =>
  fs.existsSync(folder) ? fs.realpathSync.native(folder) : folder;

/** Serves, builds and tests one variant of a `variants.config.js`. */
export function variant(given?: VariantOptions): Plugin[] {
  const options = readChoice(given);
  const setups = new Map<string, Setup>();
  let latest: Setup;

  const main: Vite.Plugin = {
    name: NAME,
    enforce: 'pre',
    api: {
      requirePluginInProjects: (vitest: Vitest.Vitest) => requirePluginInProjects(latest.build.view, vitest),
    },

    // Before Vitest's hook, which turns `define` into globals.
    config: {
      order: 'pre',
      handler(config) {
        if (!this?.meta?.viteVersion)
          throw new VariantError('variant-loaders/vite needs Vite 7 or later. Upgrade vite.');
        const test = process.env.VITEST ? config.test : undefined;
        const links = { symlinks: !config.resolve?.preserveSymlinks };
        const written = path.resolve(test?.root ?? config.root ?? '.');
        const root = links.symlinks ? realFolder(written) : written;
        const build = new VariantBuild(options, { name: 'Vite', root, unsupported: UNSUPPORTED, links });
        const setup: Setup = (latest = { root, build, inlined: packagesToInline(build.view) });
        setups.set(realFolder(root), setup);
        const hasStylus = fs.existsSync(path.join(locateFolder('stylus', root), 'package.json'));
        return {
          define: flatDefinitionsOf(build.view.variant),
          worker: { plugins: () => setup.adapter!.output.workerPlugins(modulePlugins(() => setup.adapter!)) },
          optimizeDeps: { rolldownOptions: { plugins: [optimizerPlugin(build, () => setup.adapter!)] } },
          ...(setup.inlined.size > 0 && { resolve: { noExternal: [...setup.inlined] } }),
          // Stylus reads its imports itself, and `fs` is not served in a worker thread.
          ...(hasStylus && { css: { preprocessorMaxWorkers: config.css?.preprocessorMaxWorkers ?? 0 } }),
          // Vitest calls no hook of a root config that is not a project itself.
          ...(test?.projects && { test: { globalSetup: [path.join(__dirname, 'vitestSetup.js')] } }),
        };
      },
    },

    configResolved: {
      order: 'pre',
      handler(config) {
        const atRoot = setups.get(realFolder(config.root));
        const setup = atRoot ?? latest;
        if (!atRoot && options.context === undefined)
          throw new VariantError(
            `A plugin moved Vite's root from ${setup.root} to ${config.root}. Say where paths start with the context option.`,
          );
        throwAll(findUnseenRoutes(setup.build.view, config));
        adapters.set(config, (setup.adapter = new Adapter(setup.build, config, setup.inlined)));
        // The dev server restarts when one of these changes.
        config.configFileDependencies.push(
          ...(setup.build.configFile?.files ?? []).map((file) => toSlashes(file)),
        );
      },
    },

    configureVitest(context) {
      const adapter = adapters.get(context.project.vite.config)!;
      adapter.isTesting = true;
      configureVitest(adapter.build, context);
    },

    configureServer: (server) => configureDevServer(adapters.get(server.config)!, server),

    buildStart() {
      const { build, config, inlined, output, stylesheets } = adapterOf(this.environment);
      stylesheets.attach();
      const isBuild = config.command === 'build';
      if (!isBuild || this.environment.config.consumer === 'server')
        requireInlined(build.view, inlined, isBuild ? this.environment.config : config.environments.ssr!);
      // In watch mode, a worker that has not changed is not built again.
      report(this, build.start({ keepsNotes: output.workers.size > 0 }));
      if (isRolldown(this) && config.oxc !== false) report(this, findUnconfigured(build));
      if (!isBuild) return;
      for (const file of [...(build.configFile?.files ?? []), ...build.overlayFolders])
        this.addWatchFile(file);
      output.takeOverPublicFolder(this.environment);
    },

    watchChange(file) {
      adapterOf(this.environment).stylesheets.noteChange(path.normalize(file));
    },

    transformIndexHtml: {
      order: 'pre',
      handler(html, { filename, server }) {
        const adapter = server && adapters.get(server.config);
        return adapter ? adapter.page(path.normalize(filename), adapter.devListener, html) : html;
      },
    },

    // Vue's and Svelte's plugins read the file again to see what changed.
    handleHotUpdate(update) {
      const { build, devListener } = adapters.get(update.server.config)!;
      const { read } = update;
      update.read = async () => {
        const source = { content: await read(), origin: path.normalize(update.file) };
        return decodeLeniently((build.serve(source.origin, devListener, { source }) ?? source).content);
      };
    },
  };

  const end = perEnvironment('end', 'post', (environment) =>
    adapterOf(environment).output.plugins(environment),
  );
  // A preview serves what was built, whichever variant that is.
  const apply: Vite.Plugin['apply'] = (_, { isPreview }) => !isPreview;
  return [main, ...modulePlugins(adapterOf), end].map((plugin) => ({ ...plugin, apply }));
}
