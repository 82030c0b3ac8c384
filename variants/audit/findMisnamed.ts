import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { typoDistance } from '../../shared/options/suggest';
import { stemOf } from '../files/disk';
import type { Inventory } from './inventory';

/** Shorter names, such as those of languages, are a letter apart on purpose. */
const SHORTEST_TO_MISTYPE = 4;

function isSlip(name: string, meant: string): boolean {
  if (name.toLowerCase() === meant.toLowerCase()) return true;
  const isNumbered = name.replace(/\d/g, '') === meant.replace(/\d/g, '');
  return !isNumbered && stemOf(meant).length >= SHORTEST_TO_MISTYPE && typoDistance(name, meant) === 1;
}

/** Overlay files that cover nothing, while the build uses an original of nearly that name. */
export function findMisnamed(inventory: Inventory): VariantError[] {
  const { view } = inventory.sources;
  const { overlays } = view.pipeline;
  const isAsItWas = (file: string): boolean =>
    [inventory.modules, inventory.served, inventory.opened].some((used) => used.has(file)) &&
    view.layersOf(file)[0] === file;

  return (overlays.layers.length > 0 ? inventory.unused() : []).flatMap((file) => {
    if (!overlays.layerOf(file) || view.layersOf(file).at(-1) !== file) return [];
    const folder = path.dirname(overlays.originalOf(file));
    const meant = [...view.disk.namesIn(folder)].find(
      (name) => isSlip(path.basename(file), name) && isAsItWas(path.join(folder, name)),
    );
    if (meant === undefined) return [];
    const reason = `This overlay file covers nothing, so the build uses ${view.nameOf(path.join(folder, meant))}.`;
    return new VariantError(`${reason} Did you mean ${meant}?`).inFile(view.nameOf(file));
  });
}
