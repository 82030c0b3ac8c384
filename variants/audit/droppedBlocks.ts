import { decideBranch } from '../../loaders/ifdef/decideBranch';
import { findDeadText } from '../../loaders/ifdef/findDeadText';
import { readDirectives } from '../../loaders/ifdef/readDirectives';
import type { Directive } from '../../loaders/ifdef/scanDirectives';
import { VariantError } from '../../shared/errors';
import type { Range } from '../../shared/text/edits';
import { lastIndexAtOrBefore, type Position } from '../../shared/text/position';
import { isDependency, type Pipeline } from '../view/pipeline';
import type { Content } from './unwrap';
import { wordsOf, type Mark } from './words';

export interface DroppedBlock extends Range {
  /** Of the directive that drops it. */
  position: Position;
  /** Without its directives. */
  body: string;
  /** A directive and the words beside it, which only the file as it was written has. */
  verbatim: Mark;
}

const WORDS_BESIDE = 5;
const SILENT = { warn: () => {}, onOutsideInfluence: () => {} };

/** The blocks that the variant drops from a file, or would drop if the file were in `include`. */
export function findDroppedBlocks(content: Content, file: string, pipeline: Pipeline): DroppedBlock[] {
  const settings = pipeline.ifdef();
  if (settings.blocks.length === 0 && !content.includes('#')) return [];
  const isForeign = isDependency(file, pipeline.root);
  const scanned = readDirectives(content, settings);
  if (!scanned || scanned.directives.length === 0) return [];
  const { text, directives, locate } = scanned;

  const namesVariable = ({ kind, argument }: Directive): boolean =>
    // C's conditions, which code ported from it keeps in comments, may name a variable such as DEBUG by chance.
    (isForeign ? /^(?:el)?if$/.test(kind) && !/\bdefined\b/.test(argument) : kind.includes('if')) &&
    wordsOf(argument).some((word) => Object.hasOwn(pipeline.knownValues, word));
  const isOurs = !isForeign && pipeline.covers(file);
  const decide = (directive: Directive): boolean =>
    (!isOurs && !namesVariable(directive)) || decideBranch(directive, settings, locate, SILENT);

  let found;
  try {
    found = findDeadText(text, directives, settings, { decide }, locate);
  } catch (error) {
    // In `include`, the loader reports it. Elsewhere, these are not our directives.
    if (error instanceof VariantError) return [];
    throw error;
  }
  const marked = directives.filter(({ kind }) => kind !== 'unknown');
  const offsets = marked.map(({ offset }) => offset);
  const firstFrom = (offset: number): number => lastIndexAtOrBefore(offsets, offset - 1) + 1;
  const within = ({ start, end }: Range): Directive[] => marked.slice(firstFrom(start), firstFrom(end));
  const ownConditionals = isOurs
    ? []
    : found.conditionals.filter((range) => within(range).some(namesVariable));
  const counts = (block: DroppedBlock): boolean => {
    const holds = ({ start, end }: Range): boolean => start < block.end && block.start < end;
    if (isOurs) return true;
    if (!ownConditionals.some(holds)) return !isForeign && !found.conditionals.some(holds);
    return !isForeign || /\w/.test(block.body.replace(/\/\/.*|\/\*[^]*?(?:\*\/|$)/g, ''));
  };

  return found.dead.flatMap((range) => {
    const inside = within(range);
    const gaps = [range.start, ...inside.map(({ comment }) => comment.end)].map((start, index) =>
      text.slice(start, inside[index]?.comment.start ?? range.end),
    );
    const first = gaps.findIndex((gap) => /[\w\x80-\uffff]/.test(gap));
    // A `lines` directive drops the line after its own.
    const opening = marked[firstFrom(range.start) + first - 1];
    if (first < 0 || !opening) return [];
    const block = {
      ...range,
      position: locate(opening.offset),
      body: gaps.join('\n'),
      verbatim: verbatimOf(text, opening, range.end),
    };
    return counts(block) ? block : [];
  });
}

function verbatimOf(text: string, { kind, offset, comment }: Directive, end: number): Mark {
  const reach = 400;
  // `else` and the words after it could be live code; `endif` cannot.
  if (kind === 'else')
    return wordsOf(text.slice(Math.max(offset, end - reach), end))
      .slice(-WORDS_BESIDE)
      .join(' ');
  const after = wordsOf(text.slice(comment.end, Math.min(end, comment.end + reach))).slice(0, WORDS_BESIDE);
  return [...wordsOf(text.slice(offset, comment.end)), ...after].join(' ');
}
