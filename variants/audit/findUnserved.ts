import { wasHandedOut } from '../view/handedOut';
import type { BuiltModule } from './buildResult';
import type { Inventory } from './inventory';
import { showsLiveText } from './suspicions';
import type { Leak, Unit } from './units';

/** A compiler leaves out types, which may be most of a file. */
const ENOUGH_WORDS = 3;

/** Modules that another plugin made from a file that it never got from the view. Its blocks need no marks. */
export function findUnserved(units: Unit[], inventory: Inventory): Leak[] {
  return units.flatMap((unit): Leak[] => {
    const { own } = unit;
    if (own === undefined || !(unit.of as BuiltModule).isUnserved || inventory.reported.has(own)) return [];
    const piece = inventory.piecesOf(own).find(({ kind }) => kind === 'block');
    if (!piece || wasHandedOut(inventory.sources.view.name, own)) return [];
    // The plugin may have put a stub in its place.
    return showsLiveText(unit, own, [], inventory, ENOUGH_WORDS)
      ? [{ unit, piece, certainty: 'certain' }]
      : [];
  });
}
