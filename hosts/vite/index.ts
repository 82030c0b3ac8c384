import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { toSlashes } from '../../shared/files/paths';
import { decodeLeniently } from '../../shared/text/encoding';
import { readChoice } from '../../variants/config/choice';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { flatDefinitionsOf } from '../../variants/build/definitions';
import type { Refusals } from '../../variants/build/refuseKeys';
import { hasRoutes } from '../../variants/imports/routeImport';
import { VariantBuild, type Listener } from '../../variants/build';
import { throwAll } from '../../variants/build/diagnostics';
import { edited, fileOf } from '../rollup/modules';
import type { Bundle, OutputOptions, Plugin, ResolveOptions } from '../rollup/types';
import { Adapter } from './adapter';
import { optimizerPlugin, warnOfOldOptimizer } from './optimizer';
import { Output } from './output';
import { servePublicFiles } from './publicFiles';
import { routeFilter } from './routeFilter';
import { LOOKS_AT_DISK } from './scripts';
import { findUnseenRoutes } from './svelteKit';
import type { Config, Context, Server, UserConfig, VitestContext } from './types';
import { configureVitest } from './vitest';
import { watchOverlays } from './watch';

export type { VariantOptions };

const NAME = 'variant-loaders';

const REFUSALS: Refusals = {
  provide: 'Import the module where it is used.',
  sassAssets: 'Name the files in url(), which Vite resolves and hashes itself.',
};

/** Serves, builds and tests one variant of a `variants.config.js`. */
export function variant(given?: VariantOptions): Plugin[] {
  const options = readChoice(given);
  let session: VariantBuild;
  let adapter: Adapter;
  let output: Output;
  let root: string;
  let isTesting = false;
  let hasRolldown: boolean;
  const inDev = (): Listener => ({
    addWatchFile: () => {},
    warn: (message) => adapter.config.logger.warn(message),
  });

  /** What a worker's build needs too. */
  const forModules = (): Plugin[] => {
    const first = {
      name: `${NAME}:first`,
      enforce: 'pre',
      resolveId: {
        order: 'pre',
        handler(this: Context, ...request: [string, string | undefined, ResolveOptions]) {
          return hasRoutes(session.view) ? adapter.resolve(this, ...request) : null;
        },
      },
      transform: {
        order: 'pre',
        handler(this: Context, code: string, id: string) {
          return adapter.transformInDev(this, code, id);
        },
      },
      configResolved(config: Config): void {
        adapter.stylesheets.overhear(config);
        // Each call of a hook from Rolldown costs time, even one that does nothing.
        if (config.command === 'build') Object.assign(first.transform, { filter: { id: /^$/ } });
        if (!hasRoutes(session.view)) Object.assign(first.resolveId, { filter: { id: /^$/ } });
        else if (
          config.command === 'build' &&
          !Object.values(config.environments).some(({ build }) => build.watch)
        )
          Object.assign(first.resolveId, { filter: routeFilter(session.view) });
      },
    };
    const middle = {
      name: `${NAME}:scripts`,
      transform: {
        filter: { code: LOOKS_AT_DISK },
        handler(this: Context, code: string, id: string) {
          const file = fileOf(id);
          if (file === undefined || !LOOKS_AT_DISK.test(code)) return null;
          return edited(code, id, adapter.scripts.editsFor({ code, file, context: this }));
        },
      },
    };
    // Later than the user's own plugins for assets would be too late for Vite's.
    const assets = {
      name: `${NAME}:assets`,
      enforce: 'pre',
      load: {
        filter: { id: { exclude: /^[^\0?]*\.(?:[cm]?[jt]s|[jt]sx)$/ } },
        handler(this: Context, id: string) {
          return adapter.loadAsset(this, id);
        },
      },
    };
    const last = {
      name: `${NAME}:last`,
      enforce: 'post',
      load(this: Context, id: string) {
        return adapter.load(this, id);
      },
    };
    return [first, assets, middle, last];
  };

  const worker = {
    name: `${NAME}:worker`,
    generateBundle(this: Context, _: OutputOptions, bundle: Bundle): void {
      output.addWorker(this, bundle);
    },
  };

  const main = {
    name: NAME,
    enforce: 'pre',

    // Before Vitest's hook, which turns `define` into globals.
    config: {
      order: 'pre',
      handler(this: Partial<Context> | undefined, config: UserConfig): object {
        if (!this?.meta?.viteVersion)
          throw new VariantError('variant-loaders/vite needs Vite 7 or later. Upgrade vite.');
        hasRolldown = this.meta.rolldownVersion !== undefined;
        root = path.resolve((process.env.VITEST && config.test?.root) || (config.root ?? '.'));
        const links = { symlinks: !config.resolve?.preserveSymlinks };
        session = new VariantBuild(options, { name: 'Vite', root, unsupported: REFUSALS, links });
        return {
          define: flatDefinitionsOf(session.view.variant),
          worker: { plugins: () => [...forModules(), worker] },
          optimizeDeps: { rolldownOptions: { plugins: [optimizerPlugin(session, () => adapter)] } },
        };
      },
    },

    configResolved: {
      order: 'pre',
      handler(config: Config): void {
        if (options.context === undefined && !session.view.pipeline.isRootAt(path.resolve(config.root)))
          throw new VariantError(
            `A plugin moved Vite's root from ${root} to ${config.root}. Say where paths start with the context option.`,
          );
        throwAll(findUnseenRoutes(session.view, config));
        adapter = new Adapter(session, config);
        output = new Output(adapter);
        // The dev server restarts when one of these changes.
        config.configFileDependencies.push(
          ...(session.configFile?.files ?? []).map((file) => toSlashes(file)),
        );
      },
    },

    configureVitest(context: VitestContext): void {
      isTesting = true;
      configureVitest(session, context);
    },

    configureServer(server: Server): void {
      const { config } = adapter;
      config.server.fs.allow.push(...session.overlayFolders.map((folder) => toSlashes(folder)));
      if (config.publicDir) servePublicFiles(session, server, config);
      if (!hasRolldown && !process.env.VITEST) warnOfOldOptimizer(session.view, config);
      watchOverlays(session, server, config, () => isTesting);
    },

    buildStart(this: Context): void {
      adapter.stylesheets.attach();
      if (adapter.config.command === 'serve') return throwAll(session.start().map(({ problem }) => problem));
      for (const file of [...(session.configFile?.files ?? []), ...session.overlayFolders])
        this.addWatchFile(file);
      output.takeOverPublicFolder(this.environment);
      // In watch mode, a worker that has not changed is not built again.
      throwAll(session.start({ keepsNotes: output.workers.size > 0 }).map(({ problem }) => problem));
    },

    watchChange: (file: string): void => adapter.stylesheets.noteChange(path.normalize(file)),

    transformIndexHtml: {
      order: 'pre',
      handler: (html: string, { filename, server }: { filename: string; server?: Server }): string =>
        server ? adapter.page(path.normalize(filename), inDev(), html) : html,
    },

    // Vue's and Svelte's plugins read the file again to see what changed.
    handleHotUpdate(update: { file: string; read(): string | Promise<string> }): void {
      const file = path.normalize(update.file);
      const read = update.read.bind(update);
      update.read = async () => {
        const source = { content: await read(), origin: file };
        return decodeLeniently((session.serve(file, inDev(), { source }) ?? source).content);
      };
    },
  };

  const audit = {
    name: `${NAME}:audit`,
    enforce: 'post',
    apply: 'build',
    generateBundle: {
      order: 'post',
      handler(this: Context, ...result: [OutputOptions, Bundle, boolean]): void {
        output.judge(this, ...result);
      },
    },
    writeBundle: {
      order: 'pre',
      handler(this: Context, outputOptions: OutputOptions): void {
        output.write(this, outputOptions);
      },
    },
  };
  return [main, ...forModules(), audit];
}
