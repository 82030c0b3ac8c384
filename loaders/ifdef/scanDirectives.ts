import { VariantError } from '../../shared/errors';
import type { Locator } from '../../shared/text/position';
import { closeComment, commentOf, followsCode, matchAt, openingBefore, type Comment } from './comments';
import { isStructural, KINDS, opensConditional, type Directive, type DirectiveKind } from './directive';
import { isTrailer } from './parseCondition';
import { describesMember, isProse } from './prose';
import type { Settings } from './settings';

export type { Directive, DirectiveKind };

export interface Scan {
  directives: Directive[];
  /** Some comment starts with a `#word` that other options would make a directive. */
  hasCandidates: boolean;
}

const ELSE_IF = /[^\S\r\n]+if(?![\w$-])/iy;

/** Without `locate`, a comment that is never closed is passed over, and is no error. */
export function scanDirectives(text: string, settings: Settings, locate?: Locator): Scan {
  const scan: Scan = { directives: [], hasCandidates: false };
  const { candidates } = settings;
  const neverClosed = new Set<string>();
  let depth = 0;
  candidates.lastIndex = 0;

  for (let match = candidates.exec(text); match; match = candidates.exec(text)) {
    const offset = match.index;
    const opening = openingBefore(text, offset);
    if (!opening || opening.isTrailing || neverClosed.has(opening.opener)) continue;
    // A comment cannot open inside the directive before it, as in `/* #endif *//#if`.
    if (opening.start < (scan.directives.at(-1)?.comment.end ?? 0)) continue;
    scan.hasCandidates = true;
    if (settings.comments && !settings.comments.has(opening.opener)) continue;

    const word = match[1]?.toLowerCase();
    const name = word === undefined ? settings.markers.get(match[0])! : `#${word}`;
    let kind = word === undefined ? markerKind(name, settings) : wordKind(word, settings);
    let argumentOffset = candidates.lastIndex;
    const elseIf = kind === 'else' ? matchAt(ELSE_IF, text, argumentOffset) : undefined;
    if (elseIf) [kind, argumentOffset] = ['elif', argumentOffset + elseIf.length];
    if (kind === 'line' && followsCode(text, opening)) continue;

    if (!isStructural({ kind })) {
      if (kind !== 'unknown' && describesMember(text, name, argumentOffset)) continue;
      // Outside a block these are prose, so they get no end yet and hide nothing from the scan.
      const comment = commentOf(opening, argumentOffset, argumentOffset);
      scan.directives.push({ kind, name, offset, comment, argument: '', argumentOffset });
      continue;
    }
    const comment = closeComment(text, opening, argumentOffset);
    if (locate) requireClosed(comment, name, () => locate(offset));
    if (!comment) {
      neverClosed.add(opening.opener);
      continue;
    }
    const argument = text.slice(argumentOffset, comment.bodyEnd);
    candidates.lastIndex = comment.end;
    if (word === undefined && !isWholeMarker(match[0], name, argument)) continue;
    const directive = { kind, name, offset, comment, argument, argumentOffset };
    if (isProse(directive, text, depth > 0, settings)) continue;
    if (opensConditional(kind)) depth++;
    else if (kind === 'endif' && depth > 0) depth--;
    scan.directives.push(directive);
  }
  return scan;
}

export function requireClosed(
  comment: Comment | undefined,
  name: string,
  position: () => ReturnType<Locator>,
): Comment {
  if (!comment) throw new VariantError(`The comment that holds ${name} is never closed.`, position());
  return comment;
}

function wordKind(word: string, { lines }: Settings): DirectiveKind {
  if (word === 'elseif') return 'elif';
  return KINDS.find((kind) => kind === word) ?? (lines.has(word) ? 'line' : 'unknown');
}

const markerKind = (marker: string, { blocks }: Settings): DirectiveKind =>
  blocks.some(({ start }) => start === marker) ? 'start' : 'end';

/** With a capital and more words, it is the start of a sentence. */
const isWholeMarker = (found: string, marker: string, rest: string): boolean =>
  found === marker ? !/^[\w$:-]/.test(rest) : isTrailer(rest);
