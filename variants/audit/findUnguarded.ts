import { getOrCreate } from '../../shared/objects';
import type { Catalog } from '../config/catalog';
import type { View } from '../view';
import { Pipeline } from '../view/pipeline';

const opened = new WeakMap<Catalog, Map<string, Pipeline>>();

/**
 * A layer's file over a forbidden one may be a stub, so it is not forbidden. But where a variant that may have the
 * original takes that file too, it is more likely a brand's or a platform's edition of the same code. Gives one message
 * for each overlay and suffix.
 */
export function findUnguarded(view: View, files: Iterable<string>): { overlay: string; message: string }[] {
  const { pipeline, variant, root } = view;
  const { overlays, config, catalog, links } = pipeline;
  if (!variant.forbid?.files || overlays.isEmpty) return [];
  const others = getOrCreate(opened, catalog, () => new Map<string, Pipeline>());
  const found = new Map<string, string>();
  for (const file of files) {
    if (!overlays.standsIn(file)) continue;
    const layer = overlays.layerOf(file);
    const overlay = layer ? variant.overlays![layer.index]!.to : overlays.suffixes.suffixesOf(file)[0]!;
    const original = overlays.originalOf(file);
    if (found.has(overlay) || !pipeline.isForbidden(original) || view.forbids(file)) continue;
    const sharer = catalog.names.find((name) => {
      const other = getOrCreate(others, `${root}\0${name}`, () => new Pipeline(config, name, root, links));
      return other.overlays.originalOf(file) === original && !other.isForbidden(original);
    });
    if (sharer === undefined || view.layersOf(file)[0] !== file) continue;
    const key = catalog.owned().size > 0 ? 'owns, or to forbid.files' : 'forbid.files';
    const remedy = layer ? 'move it to an overlay' : 'give it a suffix';
    found.set(
      overlay,
      `${view.nameOf(file)} is not forbidden, though it stands for ${view.nameOf(original)}, which is, and variant "${sharer}" has it too. Add its path to ${key}. If it is a stub, ${remedy} that "${sharer}" lacks.`,
    );
  }
  return [...found].map(([overlay, message]) => ({ overlay, message }));
}
