import { blank, applyEdits, type Range } from '../../shared/text/edits';
import { createMarkupLocator } from '../../shared/text/markup';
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
    // Between two words of HTML, spaces would show. An empty comment does not.
    const isHtml = text.startsWith('<!--', start) && text.endsWith('-->', end);
    const isGlued = isHtml && /\S/.test(text.charAt(start - 1)) && /\S/.test(text.charAt(end));
    return isGlued && regionAt(start) === 'text' ? `<!--${blanked.slice(4, -3)}-->` : blanked;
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
