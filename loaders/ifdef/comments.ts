import { getOrCreate } from '../../shared/objects';
import type { Range } from '../../shared/text/edits';
import { closerOf, SPELLINGS, type Spelling } from './commentStyles';

export interface Opening {
  /** The comment's style. */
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

// Text that was pasted from a web page may hold characters that cannot be seen.
const SPACE = /[\s\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069]/;

const BY_LAST_CHARACTER = new Map<string | undefined, Spelling[]>();
for (const spelling of SPELLINGS)
  getOrCreate(BY_LAST_CHARACTER, spelling.text.at(-1), () => []).push(spelling);

const spellingBefore = (text: string, end: number): Spelling | undefined =>
  BY_LAST_CHARACTER.get(text[end - 1])?.find((spelling) => text.endsWith(spelling.text, end));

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

/** What a sticky pattern matches at a position. */
export function matchAt(pattern: RegExp, text: string, position: number): string | undefined {
  pattern.lastIndex = position;
  return pattern.exec(text)?.[0];
}

/** The comment in which `position` is the first thing, if there is one. */
export function openingBefore(text: string, position: number): Opening | undefined {
  const end = skipBack(text, position, false);
  const onThisLine = spellingBefore(text, end);
  if (onThisLine && !onThisLine.closer) {
    const start = skipBack(text, end - onThisLine.text.length, false);
    return { opener: onThisLine.style, start, isTrailing: !startsLine(text, start) };
  }

  // The star that starts each line of a JSDoc comment is not part of its text.
  const isDecorated = text[end - 1] === '*' && startsLine(text, skipBack(text, end - 1, false));
  const blockEnd = skipBack(text, isDecorated ? end - 1 : end, true);
  const spelling = spellingBefore(text, blockEnd);
  // `{{!#if user}}` is one of Handlebars' own blocks, commented out.
  if (!spelling?.closer || (spelling.style === '{{!' && blockEnd === position)) return undefined;
  const start = blockEnd - spelling.text.length;
  const isJsx = spelling.style === '/*' && text[skipBack(text, start, false) - 1] === '{';
  return { opener: isJsx ? '{/*' : spelling.style, start, isTrailing: false };
}

/** Finds the end of a comment; undefined if it has none. */
export function closeComment(text: string, opening: Opening, from: number): Comment | undefined {
  const closer = closerOf(opening.opener);
  if (!closer) {
    const end = lineEndFrom(text, from);
    return commentOf(opening, end, end);
  }
  closer.lastIndex = from;
  const match = closer.exec(text);
  return match ? commentOf(opening, match.index, closer.lastIndex) : undefined;
}

/** The block comment that opens exactly at `start`, with the text that opens it. */
export function blockCommentAt(text: string, start: number): (Comment & { spelt: string }) | undefined {
  const spelling = SPELLINGS.find((candidate) => text.startsWith(candidate.text, start));
  if (!spelling?.closer) return undefined;
  const from = start + spelling.text.length;
  // `{#each list}` is Svelte's.
  if (spelling.text === '{#' && /[a-z]/.test(text.charAt(from))) return undefined;
  const comment = closeComment(text, { opener: spelling.style, start, isTrailing: false }, from);
  return comment && { ...comment, spelt: spelling.text };
}

/** Whether more than a JSX brace stands between the start of its line and a comment. */
export function followsCode(text: string, { start }: Opening): boolean {
  const end = skipBack(text, start, false);
  return !startsLine(text, text[end - 1] === '{' ? skipBack(text, end - 1, false) : end);
}

// Written out, as a spread here would be the slowest step of the scan.
export const commentOf = ({ opener, start, isTrailing }: Opening, bodyEnd: number, end: number): Comment => ({
  opener,
  start,
  isTrailing,
  bodyEnd,
  end,
});
