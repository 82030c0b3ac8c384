// The dev server's scan for dependencies, and its bundling of them. Neither asks the app's plugins to load a file.
import path from 'node:path';
import { digestOf } from '../../shared/files/fingerprint';
import { toSlashes } from '../../shared/files/paths';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { isDependency, type VariantBuild, type View } from '../../variants';
import { emptyModule } from '../rollup/emptyModule';
import { EMPTY, fileOf, NAME, QUIET, resolveThrough, serveCode } from '../rollup/modules';
import type { Rolldown } from '../rollup/types';
import type { Adapter } from './adapter';
import type { Vite } from './types';

/** The scan reads these from the disk to find their scripts. */
const MARKUP = /\.(?:html|vue|svelte|astro|imba)$/;

export const coversPackage = ({ root, pipeline: { overlays } }: View, file: string): boolean =>
  overlays.standsIn(file) && isDependency(overlays.originalOf(file), root);

/** Of the project's files that may be bundled with a dependency. */
function digestOfStandIns(view: View): string {
  const { root, disk, pipeline, router, variant } = view;
  const files = [
    ...pipeline.overlays.layers.flatMap(({ from, to }) =>
      isDependency(from, root) ? disk.files.list(to) : [],
    ),
    ...(variant.swaps ?? []).flatMap(({ to }) => (typeof to === 'string' && router.findTarget(to)) || []),
  ];
  return digestOf(
    files
      .filter(disk.isFile)
      .map((file) => file + digestOf(disk.read(file)))
      .join(),
  );
}

export function optimizerPlugin(build: VariantBuild, adapter: () => Adapter): Rolldown.Plugin {
  return {
    // The names of its plugins are part of the key of Vite's cache. A build never asks.
    get name() {
      return `${NAME}:${build.view.key}:${digestOfStandIns(build.view)}`;
    },

    async resolveId(source, importer, options) {
      const { view } = build;
      const { copies } = adapter();
      if (MARKUP.test(source)) {
        const found = await this.resolve(source, importer, { ...options, skipSelf: true });
        const file = found && !found.external && fileOf(found.id);
        const located = file && (file.endsWith('.html') ? view.locate(file) : file);
        return located ? { id: copies.pathFor(path.normalize(located), QUIET) } : found;
      }
      // For the app's own imports, the scan asks the app's plugins.
      const from = importer && fileOf(importer);
      const isStandIn = from && coversPackage(view, from);
      const isInPackage = !importer || (importer.includes('node_modules') && !copies.ownerOf(from ?? ''));
      if (!view.pipeline.hasRoutes || !(isStandIn || isInPackage)) return null;
      const found = await resolveThrough(build, this, source, importer, options);
      const file =
        isStandIn && found && !found.external && options.kind !== 'require-call' && fileOf(found.id);
      // The browser must get one instance of each of the app's modules.
      const isOfApp = file && !isDependency(file, view.root) && !coversPackage(view, file);
      return isOfApp ? { id: toSlashes(file), external: 'absolute' } : found;
    },

    load(id) {
      if (id === EMPTY) return emptyModule(this);
      const file = fileOf(id);
      return file && SCRIPT_EXTENSION.test(file) ? serveCode(build, QUIET, file, {}) : null;
    },
  };
}

/** Vite 7 bundles dependencies with esbuild, which the plugin above does not fit. */
export function warnOfOldOptimizer(
  { name, root, variant, pipeline }: View,
  config: Vite.ResolvedConfig,
): void {
  const reachesPackages =
    variant.swaps?.length || pipeline.overlays.layers.some(({ from }) => isDependency(from, root));
  if (Object.hasOwn(config, 'oxc') || !reachesPackages) return;
  config.logger.warn(
    `In the dev server of Vite 7, the swaps and overlays of variant "${name}" do not reach inside dependencies. ` +
      'If they must, list those in optimizeDeps.exclude, or upgrade to Vite 8.',
  );
}
