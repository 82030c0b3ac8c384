import path from 'node:path';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { hasRoutes } from '../../variants/imports/routeImport';
import type { VariantBuild } from '../../variants/build';
import type { View } from '../../variants/view';
import { isDependency } from '../../variants/view/pipeline';
import { EMPTY, emptyModule } from '../rollup/emptyModule';
import { fileOf, resolveThrough, serveCode } from '../rollup/modules';
import type { Context, Plugin, ResolveOptions } from '../rollup/types';
import type { Adapter } from './adapter';
import type { Config } from './types';

/** The scan reads these from the disk to find their scripts. */
const MARKUP = /\.(?:html|vue|svelte|astro|imba)$/;

/** For the dev server's scan for dependencies, and its bundling of them. Neither asks the app's plugins to load a file. */
export function optimizerPlugin(session: VariantBuild, adapter: () => Adapter): Plugin {
  // The dev server gives each warning when it serves the file.
  const quietly = (context: Context): Context => ({ ...context, addWatchFile: () => {}, warn: () => {} });
  const plugin = {
    // The names of its plugins are part of the key of Vite's cache.
    name: `variant-loaders:${session.view.key}`,

    async resolveId(this: Context, source: string, importer: string | undefined, options: ResolveOptions) {
      if (!MARKUP.test(source)) {
        // For the app's own imports, the scan asks the app's plugins.
        const isInDependency =
          !importer ||
          (importer.includes('node_modules') && !adapter().copies.ownerOf(fileOf(importer) ?? ''));
        return hasRoutes(session.view) && isInDependency
          ? resolveThrough(session, this, [source, importer, options])
          : null;
      }
      const found = await this.resolve(source, importer, { ...options, skipSelf: true });
      const file = found && !found.external && fileOf(found.id);
      const located = file && (file.endsWith('.html') ? session.view.locate(file) : file);
      return located ? { id: adapter().copies.pathFor(path.normalize(located), quietly(this)) } : found;
    },

    load(this: Context, id: string) {
      if (id === EMPTY) return emptyModule(this);
      const file = fileOf(id);
      return file && SCRIPT_EXTENSION.test(file) ? serveCode(session, quietly(this), file, {}) : null;
    },
  };
  return plugin;
}

/** Vite 7 bundles dependencies with esbuild, which the plugin above does not fit. */
export function warnOfOldOptimizer({ name, root, variant, pipeline }: View, { logger }: Config): void {
  if (!variant.swaps?.length && !pipeline.overlays.layers.some(({ from }) => isDependency(from, root)))
    return;
  logger.warn(
    `In the dev server of Vite 7, the swaps and overlays of variant "${name}" do not reach inside dependencies. ` +
      'If they must, list those in optimizeDeps.exclude, or upgrade to Vite 8.',
  );
}
