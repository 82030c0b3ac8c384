import { VariantError } from '../../shared/errors';
import type { Locator } from '../../shared/text/position';
import { closeComment, commentOf, openingBefore, type Comment } from './comments';
import type { Settings } from './settings';

const KINDS = [
  'if',
  'ifdef',
  'ifndef',
  'elif',
  'else',
  'endif',
  'error',
  'warning',
  'remove',
  'endremove',
] as const;

/** `line` is from the `lines` option, `start` and `end` from `blocks`. `unknown` may be a typo. */
export type DirectiveKind = (typeof KINDS)[number] | 'line' | 'start' | 'end' | 'unknown';

export interface Directive {
  kind: DirectiveKind;
  /** As messages name it: `#if`, or a marker's text. */
  name: string;
  offset: number;
  comment: Comment;
  /** The rest of the comment. */
  argument: string;
  argumentOffset: number;
}

export interface Scan {
  directives: Directive[];
  /** `#else` and `#endif` comments that end a line of code, and so do not count. */
  misplaced: number[];
  /** Some comment starts with a `#word` that other options would make a directive. */
  hasLookalikes: boolean;
}

const ELSE_IF = /[^\S\r\n]+if(?![\w$-])/iy;
const LINE_ENDS_HERE = /[^\S\r\n]*(?:[\r\n]|$)/y;

function matchAt(pattern: RegExp, text: string, position: number): string | undefined {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0];
}

export function scanDirectives(text: string, settings: Settings, locate: Locator): Scan {
  const scan: Scan = { directives: [], misplaced: [], hasLookalikes: false };
  const { candidates } = settings;
  candidates.lastIndex = 0;

  for (let match = candidates.exec(text); match; match = candidates.exec(text)) {
    const offset = match.index;
    const opening = openingBefore(text, offset);
    // A comment cannot open inside the directive before it, as in `/* #endif *//#if`.
    if (!opening || opening.start < (scan.directives.at(-1)?.comment.end ?? 0)) continue;

    const word = match[1]?.toLowerCase();
    let kind = word === undefined ? markerKind(match[0], settings) : wordKind(word, settings);
    let argumentOffset = candidates.lastIndex;
    const elseIf = kind === 'else' ? matchAt(ELSE_IF, text, argumentOffset) : undefined;
    if (elseIf) [kind, argumentOffset] = ['elif', argumentOffset + elseIf.length];

    if (opening.isTrailing) {
      const endsLine = (kind === 'else' || kind === 'endif') && matchAt(LINE_ENDS_HERE, text, argumentOffset);
      const isCommentedOut = /[/*#]/.test(text[opening.start - 1]!);
      if (typeof endsLine === 'string' && !isCommentedOut) scan.misplaced.push(offset);
      continue;
    }
    scan.hasLookalikes = true;
    if (settings.comments && !settings.comments.has(opening.opener)) continue;

    const name = word === undefined ? match[0] : `#${word}`;
    if (kind === 'unknown' || kind === 'error' || kind === 'warning') {
      // Outside a block these are prose, so they get no end yet and hide nothing from the scan.
      const comment = commentOf(opening, argumentOffset, argumentOffset);
      scan.directives.push({ kind, name, offset, comment, argument: '', argumentOffset });
      continue;
    }
    const comment = requireClosed(closeComment(text, opening, argumentOffset), name, () => locate(offset));
    const argument = text.slice(argumentOffset, comment.bodyEnd);
    candidates.lastIndex = comment.end;
    if (word === undefined && /^[\w$:-]/.test(argument)) continue;
    scan.directives.push({ kind, name, offset, comment, argument, argumentOffset });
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
