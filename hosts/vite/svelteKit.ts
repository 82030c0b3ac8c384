import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { listFiles, type View } from '../../variants';
import type { Vite } from './types';

/** SvelteKit lists its routes on disk, and would leave out the others without a word. */
export function findUnseenRoutes(view: View, { plugins }: Vite.ResolvedConfig): VariantError[] {
  if (!plugins.some(({ name }) => name.startsWith('vite-plugin-sveltekit'))) return [];
  const { overlays } = view.pipeline;
  const suffixed =
    overlays.suffixes.own.length > 0 ? listFiles(view.root).filter((file) => overlays.standsIn(file)) : [];
  return [...new Set([...overlays.layers.flatMap(({ to }) => view.disk.files.list(to)), ...suffixed])]
    .filter((file) => /^\+(?:page|layout|server|error)\b/.test(path.basename(file)))
    .filter((file) => !view.layersOf(file).some((layer) => !overlays.standsIn(layer)))
    .map((file) =>
      new VariantError(
        `is a route that only ${overlays.layerOf(file) ? 'an overlay' : 'a suffix'} of variant "${view.name}" has, which SvelteKit cannot honour. ` +
          `Add ${view.nameOf(overlays.originalOf(file))} for it to cover.`,
      ).inFile(view.nameOf(file)),
    );
}
