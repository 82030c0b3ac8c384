import path from 'node:path';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { createWordFinder } from '../../shared/text/words';
import { errorsAmong, throwAll } from '../../variants/build/diagnostics';
import { readChoice } from '../../variants/config/choice';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { flatDefinitionsOf } from '../../variants/build/definitions';
import type { Refusals } from '../../variants/build/refuseKeys';
import { hasRoutes, routesKeyOf } from '../../variants/imports/routeImport';
import { VariantBuild } from '../../variants/build';
import { describeBundle, outputFolderOf } from './describeBundle';
import { EMPTY, emptyModule } from './emptyModule';
import { allowRedirects, cacheFits, rememberRedirects, type InputOptions } from './inputOptions';
import { edited, fileOf, resolveThrough, serveCode } from './modules';
import { replaceGlobals, type Node } from '../../variants/build/replaceGlobals';
import type { Bundle, Context, OutputOptions, Plugin, ResolveOptions } from './types';

const NAME = 'variant-loaders';

const REFUSALS: Refusals = {
  provide: 'Import the module, or use @rollup/plugin-inject.',
  limits: 'Narrow the import itself.',
  sassAssets: "Give the URLs to your Sass plugin's own options.",
};

/** Builds one variant of a `variants.config.js`. */
export function variant(given?: VariantOptions): Plugin {
  const options = readChoice(given);
  let session: VariantBuild;
  let root: string;
  let definitions: Map<string, string>;
  let mentionsDefinition: (code: string) => boolean = () => false;
  let cacheKey: string | undefined;
  let keepsLedger = false;
  const identity = String(Math.random());
  const loaded = new Set<string>();

  const plugin = {
    name: NAME,

    options: {
      order: 'post',
      handler(this: Context, input: InputOptions): InputOptions {
        const links = { symlinks: input.resolve?.symlinks ?? !input.preserveSymlinks };
        const name = this.meta.rolldownVersion ? 'Rolldown' : 'Rollup';
        root = path.resolve(input.cwd ?? '.');
        session ??= new VariantBuild(options, { name, root, unsupported: REFUSALS, links });
        const define = flatDefinitionsOf(session.view.variant);
        // Rolldown has a `define` of its own, and gives plugins TypeScript.
        if (name === 'Rolldown')
          return {
            ...input,
            transform: { ...input.transform, define: { ...input.transform?.define, ...define } },
          };
        definitions = new Map(Object.entries(define));
        const find = createWordFinder(
          [...definitions.keys()].map((name) => name.split('.')[0]!.replace(/^typeof /, '')),
        );
        mentionsDefinition = (code) => find(code).length > 0;
        session.refresh();
        const routes = routesKeyOf(session.view);
        // Only this plugin's own ledger knows which swaps the cached imports matched.
        cacheKey = routes && routes + (hasRoutes(session.view) ? identity : '');
        keepsLedger = cacheFits(input, NAME, cacheKey);
        return allowRedirects(input, NAME, cacheKey);
      },
    },

    buildStart(this: Context): void {
      for (const file of [...(session.configFile?.files ?? []), ...session.overlayFolders])
        this.addWatchFile(file);
      loaded.clear();
      throwAll(session.start({ keepsLedger }).map(({ problem }) => problem));
      rememberRedirects(this, cacheKey);
    },

    resolveId: {
      order: 'pre',
      handler(this: Context, ...request: [string, string | undefined, ResolveOptions]) {
        return hasRoutes(session.view) ? resolveThrough(session, this, request) : null;
      },
    },

    // In the place of Rollup's own read from the disk. Done in `transform`, dropped text would stay in source maps.
    load: {
      order: 'post',
      handler(this: Context, id: string): object | null {
        if (id === EMPTY) return emptyModule(this);
        const file = fileOf(id);
        if (file === undefined) return null;
        loaded.add(id);
        // Rollup watches only the files that it reads itself.
        this.addWatchFile(file);
        // Rolldown reads on threads of its own.
        const evenIfUnchanged = !this.meta.rolldownVersion && SCRIPT_EXTENSION.test(file);
        return serveCode(session, this, file, { sourceMap: true, evenIfUnchanged }) ?? null;
      },
    },

    shouldTransformCachedModule({
      code,
      meta,
    }: {
      code: string;
      meta: Record<string, unknown>;
    }): true | null {
      const isStale = meta[NAME] === undefined ? mentionsDefinition(code) : meta[NAME] !== session.view.key;
      return isStale || null;
    },

    transform: {
      order: 'post',
      handler(this: { parse(code: string): Node }, code: string, id: string): object | null {
        if (!mentionsDefinition(code)) return null;
        return {
          ...edited(code, id, replaceGlobals(this.parse(code), definitions)),
          meta: { [NAME]: session.view.key },
        };
      },
    },

    generateBundle: {
      order: 'post',
      handler(this: Context, output: OutputOptions, bundle: Bundle, isWrite: boolean): void {
        const warn = (message: string): void => this.warn(message);
        const outputFolder = outputFolderOf(output);
        const build = describeBundle(this, bundle, session.view, { root, loaded });
        throwAll(errorsAmong(session.finish({ ...build, outputFolder }), warn));
        // With `file`, the folder is shared with whatever else the user builds.
        if (isWrite && output.dir)
          throwAll(errorsAmong(session.beforeWrite(outputFolder!, Object.keys(bundle)), warn));
      },
    },

    writeBundle: (): void => session.writeReport(),
  };
  return plugin;
}
