import { inComment, SPELLINGS } from './commentStyles';
import type { Edit, Range } from '../../shared/text/edits';

const isLineEnd = (character: string): boolean => /^[\r\n]?$/.test(character);
const isSpace = (character: string): boolean => /[^\S\r\n]/.test(character);
const isMarkup = (removed: string): boolean => /^[<{]/.test(removed);

/** There spaces make a code block, and an empty line ends a list or a table. */
export const isMarkdown = (file: string): boolean => /\.(?:mdx?|markdown)$/i.test(file);

/** Edits that take dead ranges out, with their lines, where the loader would leave spaces. */
export function removeDeadText(text: string, dead: readonly Range[], file: string): Edit[] {
  let position = 0;
  return joinNeighbours(text, dead).map((range) => {
    const edit = removal(text, withJsxBraces(text, range, file) ?? range);
    const start = Math.max(position, edit.start);
    position = edit.end;
    return { ...edit, start };
  });
}

/** As `removeDeadText`, but every line keeps its number. */
export function emptyDeadText(text: string, dead: readonly Range[], file: string): Edit[] {
  return removeDeadText(text, dead, file).map((edit) => {
    const removed = text.slice(edit.start, edit.end);
    const lineEnds = removed.replace(/[^\r\n]+/g, '');
    if (lineEnds === '') return edit;
    // Within a line of markup, a line end would show as a space.
    const isWithinLine = !isLineEnd(text.charAt(edit.start - 1)) && !isLineEnd(text.charAt(edit.end));
    if (!isWithinLine || !isMarkup(removed)) return { ...edit, text: lineEnds };
    const style = SPELLINGS.find((spelling) => removed.startsWith(spelling.text))?.style;
    return { ...edit, text: style ? inComment(style, lineEnds) : `{${lineEnds}}` };
  });
}

/** With the spaces on both sides. */
function widened(text: string, range: Range): Range {
  let { start, end } = range;
  while (isSpace(text.charAt(start - 1))) start--;
  while (isSpace(text.charAt(end))) end++;
  return { start, end };
}

/** A live branch that holds only spaces leaves its line as empty as a dead one, if nothing else is on it. */
function joinNeighbours(text: string, ranges: readonly Range[]): Range[] {
  const joined: Range[] = [];
  for (const range of ranges) {
    const last = joined.at(-1);
    const around = last && widened(text, last);
    if (around?.end === range.start && isLineEnd(text.charAt(around.start - 1))) last!.end = range.end;
    else joined.push({ ...range });
  }
  return joined;
}

/** The braces of a JSX comment can go too, unless they keep two lines of text from being joined by a space. */
function withJsxBraces(text: string, { start, end }: Range, file: string): Range | undefined {
  const isJsx =
    text.startsWith('{/*', start - 1) && text[end] === '}' && text[text.indexOf('*/', start) + 2] === '}';
  if (start === 0 || !isJsx) return undefined;
  const braced = { start: start - 1, end: end + 1 };
  if (isMarkdown(file)) return braced;
  const around = widened(text, braced);
  const [startsLine, endsLine] = [text.charAt(around.start - 1), text.charAt(around.end)].map(isLineEnd);
  const touchesTag =
    /[>}]\s*$/.test(text.slice(Math.max(0, start - 200), braced.start)) ||
    /^\s*[<{]/.test(text.slice(braced.end, end + 200));
  return startsLine === endsLine && (!startsLine || touchesTag) ? braced : undefined;
}

function removal(text: string, range: Range): Edit {
  const { start, end } = range;
  const around = widened(text, range);
  const startsLine = isLineEnd(text.charAt(around.start - 1));
  const endsLine = isLineEnd(text.charAt(around.end));
  if (startsLine && endsLine) {
    const lineEnd = text.startsWith('\r\n', around.end) ? 2 : Math.min(1, text.length - around.end);
    return { start: around.start, end: around.end + lineEnd, text: '' };
  }
  if (startsLine) return { start, end: around.end, text: '' };
  if (endsLine) return { ...around, text: '' };

  const removed = text.slice(start, end);
  const isCode = !isMarkup(removed);
  // A line end may stand for a semicolon, and a comment keeps two words or two operators apart.
  const lineEnd = isCode && /\r\n?|\n/.exec(removed)?.[0];
  if (lineEnd) return { ...around, text: lineEnd };
  const wouldJoin = /^(?:[\w$\x80-\uffff]{2}|[-+*/%&|<>=!?.]{2})$/.test(
    text.charAt(start - 1) + text.charAt(end),
  );
  const hasTwoSpaces = isCode && around.start < start && around.end > end;
  return { start, end: hasTwoSpaces ? around.end : end, text: wouldJoin && isCode ? ' ' : '' };
}
