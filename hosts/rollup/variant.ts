import fs from 'node:fs';
import path from 'node:path';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { createWordFinder } from '../../shared/text/words';
import {
  flatDefinitionsOf,
  listFiles,
  readChoice,
  replaceGlobals,
  routesKeyOf,
  VariantBuild,
  type Refusals,
  type VariantOptions,
} from '../../variants';
import { BundleAudit, report } from './bundleAudit';
import { emptyModule } from './emptyModule';
import { findUnconfigured } from './findUnconfigured';
import { allowRedirects, cacheFits, rememberRedirects } from './internals';
import { EMPTY, edited, fileOf, isRolldown, NAME, resolveThrough, serveCode, watchSuffixes } from './modules';
import type { Plugin } from './plugin';
import type { Rolldown, Rollup } from './types';

type InputOptions = Rollup.InputOptions &
  Pick<Rolldown.InputOptions, 'cwd' | 'resolve' | 'transform' | 'tsconfig'>;

const UNSUPPORTED: Refusals = {
  provide: 'Import the module, or use @rollup/plugin-inject.',
  limits: 'Narrow the import itself.',
  sassAssets: "Give the URLs to your Sass plugin's own options.",
};

/** Builds one variant of a `variants.config.js`. */
export function variant(given?: VariantOptions): Plugin {
  const options = readChoice(given);
  let build: VariantBuild;
  let audit: BundleAudit;
  let cacheKey: string | undefined;
  let keepsLedger = false;
  let usesNearestTsconfig = false;
  let watchesEachPlace = false;
  const identity = String(Math.random());

  const plugin: Rollup.Plugin = {
    name: NAME,

    options: {
      order: 'post',
      async handler(input: InputOptions): Promise<InputOptions> {
        const links = { symlinks: input.resolve?.symlinks ?? !input.preserveSymlinks };
        const name = isRolldown(this) ? 'Rolldown' : 'Rollup';
        const root = path.resolve(input.cwd ?? '.');
        build ??= new VariantBuild(options, { name, root, unsupported: UNSUPPORTED, links });
        audit ??= new BundleAudit(build, root);
        usesNearestTsconfig = (input.tsconfig ?? true) === true;
        const define = flatDefinitionsOf(build.view.variant);
        const { opening, closing } = audit.phaseHooks();
        const plugins = [
          { name: `${NAME}:opening`, ...opening },
          ...[await audit.hooks.wrapAll(input.plugins)].flat(),
          { name: `${NAME}:closing`, ...closing },
        ];
        // Rolldown has a `define` of its own, and gives plugins TypeScript.
        if (name === 'Rolldown')
          return {
            ...input,
            plugins,
            transform: { ...input.transform, define: { ...input.transform?.define, ...define } },
          };
        build.refresh();
        const routes = routesKeyOf(build.view);
        plugins.push(lastTransform(define, routes ?? String(Math.random()), audit.hooks.withReads));
        // Only this plugin's own ledger knows which swaps the cached imports matched.
        cacheKey = routes && routes + (build.view.pipeline.hasRoutes ? identity : '');
        keepsLedger = cacheFits(input, NAME, cacheKey);
        return allowRedirects({ ...input, plugins }, NAME, cacheKey);
      },
    },

    buildStart() {
      const watchable = build.overlayFolders.filter((folder) => !this.meta.watchMode || !holdsLoop(folder));
      watchesEachPlace = watchable.length < build.overlayFolders.length;
      for (const file of [...(build.configFile?.files ?? []), ...watchable]) this.addWatchFile(file);
      audit.loaded.clear();
      report(this, build.start({ keepsLedger }));
      if (isRolldown(this) && usesNearestTsconfig) report(this, findUnconfigured(build));
      rememberRedirects(this, cacheKey);
    },

    resolveId: {
      order: 'pre',
      handler(source, importer, resolveOptions) {
        return build.view.pipeline.hasRoutes
          ? resolveThrough(build, this, source, importer, resolveOptions)
          : null;
      },
    },

    // In the place of Rollup's own read from the disk. Done in `transform`, dropped text would stay in source maps.
    load: {
      order: 'post',
      handler(id) {
        if (id === EMPTY) return emptyModule(this);
        const file = fileOf(id);
        if (file === undefined) return null;
        audit.loaded.add(id);
        // Rollup watches only the files that it reads itself.
        this.addWatchFile(file);
        if (this.meta.watchMode) watchSuffixes(build, this, file);
        if (watchesEachPlace)
          for (const place of build.view.pipeline.overlays.candidatesOf(file))
            this.addWatchFile(firstMissing(place));
        // Rolldown reads on threads of its own.
        const evenIfUnchanged = !isRolldown(this) && SCRIPT_EXTENSION.test(file);
        return serveCode(build, this, file, { sourceMap: true, evenIfUnchanged }) ?? null;
      },
    },

    generateBundle: {
      order: 'post',
      handler(output, bundle, isWrite) {
        audit.check(this, audit.describe(this, bundle), output, isWrite);
      },
    },

    writeBundle: () => build.writeReport(),
  };
  return plugin;
}

/** Rollup's watcher ends the process on a loop of links, so in such a folder only the places of the modules are watched. */
const holdsLoop = (folder: string): boolean =>
  listFiles(folder).some((file) => {
    try {
      return !fs.statSync(file);
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ELOOP';
    }
  });

/** The watcher sees a path come only in a folder that is there. */
const firstMissing = (place: string): string =>
  fs.existsSync(path.dirname(place)) ? place : firstMissing(path.dirname(place));

/**
 * Applies `define`, which Rollup lacks. Its cache may come from another variant, so each module whose result depends on
 * the variant is stamped with `key`: one that has a defined name, and one for which a plugin read other files.
 */
function lastTransform(
  define: Record<string, string>,
  key: string,
  withReads: ReadonlySet<string>,
): Rollup.Plugin {
  const definitions = new Map(Object.entries(define));
  const findNames = createWordFinder(
    [...definitions.keys()].map((name) => name.split('.')[0]!.replace(/^typeof /, '')),
  );
  return {
    name: `${NAME}:last`,
    shouldTransformCachedModule: ({ code, meta }) =>
      meta[NAME] === key ? null : meta[NAME] !== undefined || findNames(code).length > 0 || null,
    transform: {
      order: 'post',
      handler(code, id) {
        if (findNames(code).length === 0) return withReads.has(id) ? { meta: { [NAME]: key } } : null;
        return { ...edited(code, id, replaceGlobals(this.parse(code), definitions)), meta: { [NAME]: key } };
      },
    },
  };
}
