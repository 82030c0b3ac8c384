import { blank, applyEdits, type Range } from '../../shared/text/edits';
import { createMarkupLocator } from '../../shared/text/markup';
import { blockCommentAt } from './comments';
import type { DeadText } from './findDeadText';
import type { Settings } from './settings';

/** The text without its dead ranges and `uncomment` prefixes, every other character where it was. */
export function blankDeadText(text: string, { dead, conditionals }: DeadText, settings: Settings): string {
  const regionAt = createMarkupLocator(text);

  function filling({ start, end }: Range): string {
    const blanked = blank(text.slice(start, end));
    if (settings.fillWithSlashes && isWholeLines(text, start, end)) {
      // One slash alone would be a division.
      return blanked.replace(/ {2,}/g, (spaces) => '/'.repeat(spaces.length));
    }
    // Pug takes spaces at the very end for an indented line.
    if (end === text.length) {
      const lastLine = Math.max(blanked.lastIndexOf('\n'), blanked.lastIndexOf('\r')) + 1;
      const isPug = /^\s*\/\/-/.test(text.slice(start + lastLine));
      if (isPug) return `${blanked.slice(0, lastLine)}//-${blanked.slice(lastLine + 3)}`;
    }
    // Between two words of markup, spaces would show. An empty comment does not.
    const isGlued =
      /[<{]/.test(text[start]!) && /\S/.test(text.charAt(start - 1)) && /\S/.test(text.charAt(end));
    const first = isGlued ? blockCommentAt(text, start) : undefined;
    if (!first || (first.opener === '<!--' && regionAt(start) !== 'text')) return blanked;
    const closer = text.slice(first.bodyEnd, first.end);
    if (!text.endsWith(closer, end)) return blanked;
    return first.spelt + blanked.slice(first.spelt.length, -closer.length) + closer;
  }

  const live = applyEdits(
    text,
    dead.map((range) => ({ start: range.start, end: range.end, text: filling(range) })),
  );
  const { uncomment, uncommentPattern } = settings;
  if (uncomment) return live.replace(uncomment, blank);
  if (!uncommentPattern) return live;

  // Matched against the text as it was, so that a filling of slashes is not taken for a prefix.
  const prefixes = conditionals.flatMap((block) =>
    [...text.slice(block.start, block.end).matchAll(uncommentPattern)]
      .map(({ 0: prefix, index }) => ({ start: block.start + index, prefix }))
      .filter(({ start, prefix }) => live.startsWith(prefix, start))
      .map(({ start, prefix }) => ({ start, end: start + prefix.length, text: blank(prefix) })),
  );
  return applyEdits(live, prefixes);
}

const isWholeLines = (text: string, start: number, end: number): boolean =>
  /^[\r\n]?$/.test(text.charAt(start - 1)) && /^[\r\n]?$/.test(text.charAt(end));
