// Messages that only the blanking causes.
import type { Edit, Range } from '../../shared/text/edits';
import { isLive, overlaps, type VariantText } from './texts';

const isSpace = (character: string): boolean => character === ' ' || character === '\t';
const EMPTY_LINES = /(?:[ \t]*(?:\r\n?|\n|$))*/y;

/** Blanked text with the spaces around it, and with the empty lines around it if it fills its own. */
export function gapsOf({ text, blanked }: VariantText): Range[] {
  return blanked.map(({ start, end }) => {
    while (isSpace(text.charAt(start - 1))) start--;
    while (isSpace(text.charAt(end))) end++;
    if (!/^[\r\n]*$/.test(text.charAt(start - 1) + text.charAt(end))) return { start, end };
    for (let before = start; before >= 0 && /^\s?$/.test(text.charAt(before - 1)); before--)
      if (/^[\r\n]?$/.test(text.charAt(before - 1)) && !text.startsWith('\r\n', before - 1)) start = before;
    EMPTY_LINES.lastIndex = end;
    return { start, end: end + EMPTY_LINES.exec(text)![0].length };
  });
}

const withoutLayout = (code: string): string => code.replace(/[\s,]/g, '');

/** It starts in blanked text, is about a gap and at most some brackets, or its fix would only close a gap. */
export function isAboutBlanks(range: Range, fix: Edit | undefined, own: VariantText, gaps: Range[]): boolean {
  const textOf = ({ start, end }: Range): string => own.text.slice(start, end);
  const meetsGap = (one: Range): boolean => gaps.some((gap) => overlaps(gap, one));
  return (
    !isLive({ start: range.start, end: range.start + 1 }, own) ||
    (meetsGap(range) && /^[\s{}[\]()]*$/.test(textOf(range))) ||
    (fix !== undefined && meetsGap(fix) && withoutLayout(textOf(fix)) === withoutLayout(fix.text))
  );
}
