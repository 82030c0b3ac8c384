import { decideBranch } from '../../loaders/ifdef/decideBranch';
import { hasCondition, type Directive } from '../../loaders/ifdef/directive';
import { findDeadText } from '../../loaders/ifdef/findDeadText';
import { isInDependency, withoutForeignBlocks } from '../../loaders/ifdef/foreignBlocks';
import { isKnownName } from '../../loaders/ifdef/names';
import { readDirectives } from '../../loaders/ifdef/readDirectives';
import type { Settings } from '../../loaders/ifdef/settings';
import { VariantError } from '../../shared/errors';
import { relativePath } from '../../shared/files/paths';
import type { Range } from '../../shared/text/edits';
import { lastIndexAtOrBefore, type Position } from '../../shared/text/position';
import type { Pipeline } from '../view/pipeline';
import type { Content } from './unwrap';
import { wordsOf, type Fingerprint } from './fingerprints';

export interface DroppedBlock extends Range {
  /** Of the directive that drops it. */
  position: Position;
  /** Without its directives. */
  body: string;
  /** A directive and the words beside it, which only the file as it was written has. */
  verbatim: Fingerprint;
}

const WORDS_BESIDE = 5;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const SILENT = { warn: () => {}, onOutsideInfluence: () => {} };

/** The blocks that the variant drops from a file, or would drop if the file were in `include`. */
export function findDroppedBlocks(content: Content, file: string, pipeline: Pipeline): DroppedBlock[] {
  // The loader reports a name that is not defined.
  const settings: Settings = { ...pipeline.ifdef(), onUndefined: 'ignore' };
  if (settings.blocks.length === 0 && !content.includes('#')) return [];
  const name = relativePath(pipeline.root, file);
  const scanned = readDirectives(content, settings, name);
  if (!scanned || scanned.directives.length === 0) return [];
  const { text, locate } = scanned;
  const isForeign = !pipeline.covers(file) && isInDependency(name);
  const directives = pipeline.covers(file)
    ? scanned.directives
    : meantForUs(scanned.directives, settings, isForeign);

  let dead: Range[];
  try {
    const decide = (directive: Directive): boolean => decideBranch(directive, settings, locate, SILENT);
    ({ dead } = findDeadText(
      text,
      directives.filter(({ kind }) => kind !== 'error'),
      settings,
      { decide },
      locate,
    ));
  } catch (error) {
    // In `include`, the loader reports it. Elsewhere, these are not our directives.
    if (error instanceof VariantError) return [];
    throw error;
  }
  const marked = directives.filter(({ kind }) => kind !== 'unknown');
  const offsets = marked.map(({ offset }) => offset);
  const firstFrom = (offset: number): number => lastIndexAtOrBefore(offsets, offset - 1) + 1;

  return dead.flatMap((range) => {
    const inside = marked.slice(firstFrom(range.start), firstFrom(range.end));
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
    return isForeign && !/\w/.test(block.body.replace(COMMENT, '')) ? [] : block;
  });
}

/** In a file outside `include`: the blocks on a variable of the config. */
function meantForUs(directives: Directive[], settings: Settings, isForeign: boolean): Directive[] {
  // Code that was ported from C keeps its conditions in comments, and they may name a variable such as DEBUG by chance.
  const isOfC = ({ kind, argument }: Directive): boolean => /def$/.test(kind) || /\bdefined\b/.test(argument);
  const isOurs = (directive: Directive): boolean =>
    !(isForeign && isOfC(directive)) &&
    wordsOf(directive.argument).some((word) => isKnownName(word, settings));
  const candidates = directives
    .filter(({ kind }) => !isForeign || /if|else/.test(kind))
    .map((directive) =>
      !hasCondition(directive.kind) || isOurs(directive) ? directive : { ...directive, argument: 'false' },
    );
  return withoutForeignBlocks(candidates, settings);
}

function verbatimOf(text: string, { kind, offset, comment }: Directive, end: number): Fingerprint {
  const reach = 400;
  // `else` and the words after it could be live code; `endif` cannot.
  if (kind === 'else')
    return wordsOf(text.slice(Math.max(offset, end - reach), end))
      .slice(-WORDS_BESIDE)
      .join(' ');
  const after = wordsOf(text.slice(comment.end, Math.min(end, comment.end + reach))).slice(0, WORDS_BESIDE);
  return [...wordsOf(text.slice(offset, comment.end)), ...after].join(' ');
}
