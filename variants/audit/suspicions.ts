// Pairs a unit with the pieces that it may hold, and sets aside what the unit's own inputs account for.
import { isStylesheet } from '../../shared/text/languageOf';
import type { Inventory } from './inventory';
import type { LiveText } from './liveText';
import { isUnmistakable, partsOf, weakMarksOf, type WeakMarks } from './marks';
import type { Piece } from './sources';
import type { Unit } from './units';
import { textOf, unwrap, type Content } from './unwrap';
import { strongMarksIn, weakMarksIn, type Access, type Weight } from './weigh';
import { lacksBlock, weighByCounts } from './weighByCounts';
import { MarkFinder, wordsOf, type Mark } from './words';

export interface Suspicion {
  unit: Unit;
  piece: Piece;
  access: Access;
  weak?: WeakMarks;
  /** The piece's marks that the unit holds, and its inputs do not account for. */
  found: Set<Mark>;
  /** Marks that the unit's inputs account for. */
  local: Set<Mark>;
  /** What the number of its words says, where it has none of its own. */
  counted?: Weight;
  /** The unit holds live text of the piece's file. */
  tookFromFile?: boolean;
  /** The unit was made from the block's file, and lacks much of the block. */
  isContradicted?: boolean;
}

const CLASS_SELECTOR = /\.(?:[\w-]|\\+[^\\])+/g;
const MOST_JOINED_PARTS = 3;
const WORDS_FOR_EACH = 4;

/** Undefined if nothing says that the unit's tool had the file as it was written. */
export const accessOf = ({ own, reads }: Unit, file: string): 'own' | 'read' | undefined =>
  file === own ? 'own' : reads.some((read) => read.file === file && !read.isServed) ? 'read' : undefined;

const isScanned = (unit: Unit, { file }: Piece): boolean =>
  unit.kind === 'stylesheet' && file !== unit.own && !isStylesheet(file) && !/\.svg$/i.test(file);

const textsOf = (contents: Content[]): string[] => contents.flatMap((content) => unwrap(content).texts);

/** `pieces` are of the unit's own file and of files that its tools read. */
export function suspectKnownReaders(
  unit: Unit,
  pieces: Piece[],
  live: LiveText,
  inventory: Inventory,
): Suspicion[] {
  const drafts = pieces.map((piece) => {
    const access: Access = isScanned(unit, piece) ? 'scanned' : piece.file === unit.own ? 'own' : 'read';
    const weak = access === 'scanned' ? undefined : weakMarksOf(piece.text, piece.file);
    return { piece, access, weak, marks: [...strongMarksIn(piece), ...(weak ? weakMarksIn(weak) : [])] };
  });
  const { texts } = unit.open();
  const finder = new MarkFinder(drafts.flatMap(({ marks }) => marks));
  const held = finder.find(texts);
  const suspects = drafts.filter(
    ({ marks, access }) => access === 'read' || marks.some((mark) => held.has(mark)),
  );
  if (suspects.length === 0) return [];

  const own = unit.own === undefined ? [] : live.ofFile(unit.own);
  const local = finder.find(textsOf([...own, ...unit.reads.flatMap(({ file }) => live.ofFile(file))]));
  addDerived(local, held, unit, own, suspects.some(({ access }) => access === 'scanned') ? texts : []);
  return suspects.flatMap(({ piece, access, weak, marks }) => {
    const found = new Set(marks.filter((mark) => held.has(mark) && !local.has(mark)));
    const isBlind =
      access === 'read' &&
      piece.kind === 'block' &&
      marks.every((mark) => mark === piece.verbatim || mark.includes(' ') || local.has(mark));
    // Angular declares the templates and styles that its plugin got from the view.
    const isServedToo =
      inventory.served.has(piece.file) ||
      (isStylesheet(piece.file) && unit.kind === 'script' && inventory.modules.has(piece.file));
    const tookFromFile = isBlind && !isServedToo && showsLiveText(unit, piece.file, own, inventory);
    const isCountable = piece.kind === 'block' && unit.isModule && unit.kind === 'script' && !isServedToo;
    const beside = {
      others: access === 'own' ? [] : own,
      offered: () =>
        unit.reads.flatMap(({ file }) => (file === piece.file || file === unit.own ? [] : live.ofFile(file))),
    };
    const counted = isCountable ? weighByCounts(texts[0]!, piece, beside, inventory) : undefined;
    if (found.size === 0 && !tookFromFile && !counted) return [];
    const isCompiled = isCountable || (piece.kind === 'block' && unit.isModule && isStylesheet(piece.file));
    const isContradicted = isCompiled && access === 'own' && lacksBlock(texts[0]!, piece);
    return { unit, piece, access, weak, found, local, tookFromFile, counted, isContradicted };
  });
}

/** `pieces` are of files that no tool of the unit is known to have read. `held` are the marks that the unit holds. */
export function withoutOwnText(unit: Unit, pieces: Piece[], held: Set<Mark>, live: LiveText): Suspicion[] {
  const own = unit.own === undefined ? [] : live.ofFile(unit.own);
  return pieces.map((piece) => {
    const finder = new MarkFinder(strongMarksIn(piece));
    // A tool may have asked the view for the file, and then has what the variant keeps of it.
    const local = finder.find(textsOf(live.ofFile(piece.file)));
    const access = isScanned(unit, piece) ? 'scanned' : 'unknown';
    const found = new Set(strongMarksIn(piece).filter((mark) => held.has(mark)));
    addDerived(local, found, unit, own, access === 'scanned' ? unit.open().texts : []);
    return { unit, piece, access, found, local };
  });
}

/** Marks that a tool may have made from live text: by joining its words, or as the names of classes in `styles`. */
function addDerived(local: Set<Mark>, held: Set<Mark>, unit: Unit, own: Content[], styles: string[]): void {
  const inClasses = new Set(styles.flatMap((text) => text.match(CLASS_SELECTOR) ?? []).flatMap(wordsOf));
  for (const mark of held) if (mark.split(' ').every((word) => inClasses.has(word))) local.add(mark);
  const open = [...held].filter((mark) => !local.has(mark));
  if (open.length === 0 || !unit.isModule) return;
  const words = own.flatMap((content) => wordsOf(textOf(content)));
  const parts = new Set(words.flatMap(partsOf));
  const isJoined = (mark: Mark): boolean =>
    !isUnmistakable(mark) &&
    partsOf(mark).length <= MOST_JOINED_PARTS &&
    partsOf(mark).every((part) => parts.has(part));
  for (const mark of open) if (isJoined(mark) || isThinnedOut(mark.split(' '), words)) local.add(mark);
}

/** Whether `run` is what remains of a stretch of `words` when some go, as types and comments do. */
function isThinnedOut(run: string[], words: string[]): boolean {
  for (let start = words.indexOf(run[0]!); start >= 0; start = words.indexOf(run[0]!, start + 1)) {
    const stretch = words.slice(start, start + run.length * WORDS_FOR_EACH);
    let next = 0;
    for (const word of stretch) if (word === run[next]) next++;
    if (next === run.length) return true;
  }
  return false;
}

/** Whether the unit holds most of what the variant keeps of another file and `own` lacks, or `enough` words of that. */
export function showsLiveText(
  unit: Unit,
  file: string,
  own: Content[],
  { sources }: Inventory,
  enough = Infinity,
): boolean {
  const { words } = weakMarksOf(textOf(sources.liveContentOf(file)), file);
  const finder = new MarkFinder(words);
  const inOwn = finder.find(textsOf(own));
  const held = finder.find(unit.open().texts);
  const telltale = words.filter((word) => !inOwn.has(word));
  return (
    telltale.length > 0 &&
    telltale.filter((word) => held.has(word)).length >= Math.min(enough, telltale.length / 2)
  );
}
