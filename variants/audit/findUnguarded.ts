import { getOrCreate } from '../../shared/objects';
import type { View } from '../view';
import { Pipeline } from '../view/pipeline';

/**
 * An overlay's file over a forbidden one may be a stub, so it is not forbidden. But where a variant that may have the
 * original takes that file too, it is more likely a brand's edition of the same code. Gives one message an overlay.
 */
export function findUnguarded(view: View, files: Iterable<string>): { overlay: string; message: string }[] {
  const { pipeline, variant } = view;
  const { overlays, config } = pipeline;
  if (!variant.forbid?.files || overlays.layers.length === 0) return [];
  const others = new Map<string, Pipeline>();
  const found = new Map<string, string>();
  for (const file of files) {
    const layer = overlays.layerOf(file);
    if (!layer) continue;
    const overlay = variant.overlays![layer.index]!.to;
    const original = overlays.originalOf(file);
    if (found.has(overlay) || !pipeline.isForbidden(original) || view.forbids(file)) continue;
    const sharer = pipeline.catalog.names.find((name) => {
      const other = getOrCreate(others, name, () => new Pipeline(config, name, view.root, pipeline.links));
      return other.overlays.originalOf(file) === original && !other.isForbidden(original);
    });
    if (sharer === undefined || view.layersOf(file)[0] !== file) continue;
    found.set(
      overlay,
      `${view.nameOf(file)} is not forbidden, though it stands for ${view.nameOf(original)}, which is, and variant "${sharer}" has it too. Add its path to forbid.files. If it is a stub, move it to an overlay that "${sharer}" lacks.`,
    );
  }
  return [...found].map(([overlay, message]) => ({ overlay, message }));
}
