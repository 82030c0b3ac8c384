import path from 'node:path';
import type { Inventory } from './inventory';
import type { LiveText } from './liveText';
import { strongMarksOf } from './marks';
import type { Piece } from './sources';
import { showsLiveText } from './suspicions';
import type { Unit } from './units';
import { textOf } from './unwrap';
import { MarkFinder, type Mark } from './words';

/** Tools put what these say into the output: a title, a banner, the package's name. */
const TOOL_CONFIG =
  /^(?:package\.json|\.\w+rc(?:\.\w+)?|(?!variants\.).*\bconfig\b.*|(?:webpack|rspack)\..*)$/;

/**
 * A tool that does not say what it reads may have taken the mark from the piece's file, or from another that has it as
 * live text. Undefined if no other file has it, and the piece's file shows no further sign.
 */
export function findOtherOrigin(
  unit: Unit,
  piece: Piece,
  mark: Mark,
  others: string[],
  inventory: Inventory,
  live: LiveText,
): 'its file' | 'another' | 'unclear' | undefined {
  const { sources } = inventory;
  const finder = new MarkFinder([mark]);
  const twins = others.filter(
    (file) =>
      file !== piece.file &&
      inventory.isLiveText(file) &&
      finder.find([textOf(sources.liveContentOf(file))]).size > 0,
  );
  const own = unit.own === undefined ? [] : live.ofFile(unit.own);
  if (twins.some((file) => showsLiveText(unit, file, own, inventory))) return 'another';

  const kept = strongMarksOf(
    piece.kind === 'block' ? textOf(sources.liveContentOf(piece.file)) : '',
    piece.file,
  );
  const held = new MarkFinder([...kept.literals, ...kept.names]).find(unit.open().texts);
  live.learn(held);
  if ([...held].some((one) => !live.has(one))) return 'its file';
  if (twins.length === 0 || (mark === piece.verbatim && unit.isModule)) return undefined;
  return twins.some((file) => TOOL_CONFIG.test(path.basename(file))) ? 'another' : 'unclear';
}
