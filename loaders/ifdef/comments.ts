import type { Range } from '../../shared/text/edits';

export interface Opening {
  opener: string;
  /** For a line comment that stands alone, the start of its line. */
  start: number;
  /** A line comment that has code before it. */
  isTrailing: boolean;
}

export interface Comment extends Range, Opening {
  /** Where the text inside the comment ends. */
  bodyEnd: number;
}

const CLOSERS: Record<string, string> = { '/*': '*/', '/**': '*/', '/*!': '*/', '{/*': '*/', '<!--': '-->' };

const LINE_OPENERS = ['///', '//', '#'];
const BLOCK_OPENERS = ['/**', '/*!', '/*', '<!--'];
const SPACE = /\s/;

const isLineEnd = (character: string | undefined): boolean => character === '\n' || character === '\r';

/** Steps back over white space; over line ends too if `acrossLines`. */
function skipBack(text: string, from: number, acrossLines: boolean): number {
  let position = from;
  while (position > 0 && SPACE.test(text[position - 1]!) && (acrossLines || !isLineEnd(text[position - 1])))
    position--;
  return position;
}

const startsLine = (text: string, position: number): boolean =>
  position === 0 || isLineEnd(text[position - 1]);

const LINE_END = /[\r\n]/g;

export function lineEndFrom(text: string, position: number): number {
  LINE_END.lastIndex = position;
  return LINE_END.test(text) ? LINE_END.lastIndex - 1 : text.length;
}

/** The comment in which `position` is the first thing, if there is one. */
export function openingBefore(text: string, position: number): Opening | undefined {
  const end = skipBack(text, position, false);
  const lineOpener = LINE_OPENERS.find((opener) => text.endsWith(opener, end));
  if (lineOpener) {
    const start = skipBack(text, end - lineOpener.length, false);
    return { opener: lineOpener, start, isTrailing: !startsLine(text, start) };
  }

  // The star that starts each line of a JSDoc comment is not part of its text.
  const isDecorated = text[end - 1] === '*' && startsLine(text, skipBack(text, end - 1, false));
  const blockEnd = skipBack(text, isDecorated ? end - 1 : end, true);
  const opener = BLOCK_OPENERS.find((candidate) => text.endsWith(candidate, blockEnd));
  if (!opener) return undefined;
  const start = blockEnd - opener.length;
  const isJsx = opener !== '<!--' && text[skipBack(text, start, false) - 1] === '{';
  return { opener: isJsx && opener === '/*' ? '{/*' : opener, start, isTrailing: false };
}

/** Finds the end of a comment; undefined if it has none. */
export function closeComment(text: string, opening: Opening, from: number): Comment | undefined {
  const closer = CLOSERS[opening.opener];
  const bodyEnd = closer ? text.indexOf(closer, from) : lineEndFrom(text, from);
  return bodyEnd === -1 ? undefined : commentOf(opening, bodyEnd, bodyEnd + (closer?.length ?? 0));
}

// Written out, as a spread here would be the slowest step of the scan.
export const commentOf = ({ opener, start, isTrailing }: Opening, bodyEnd: number, end: number): Comment => ({
  opener,
  start,
  isTrailing,
  bodyEnd,
  end,
});
