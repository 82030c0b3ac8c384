// A block may have no word that live code lacks. Its words then stand more often in a result that holds it.
import { escapeRegExp } from '../../shared/text/escape';
import { isStylesheet } from '../../shared/text/languageOf';
import type { Inventory } from './inventory';
import { codeOf, durableWordsOf, isTelling, lastingWordsOf } from './marks';
import type { Piece } from './sources';
import { textOf, type Content } from './unwrap';
import type { Weight } from './weigh';
import { wordsOf } from './words';

const SHORTEST_MINIFIED_LINE = 200;
/** Less than this may be gone because a tool took out types, or a macro's call. */
const MISSING_SHARE = 0.25;

function tally(texts: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const word of texts.flatMap(wordsOf)) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

const countOf = (word: string, text: string): number =>
  text.match(new RegExp(String.raw`(?<!(?<!\\)\w)${escapeRegExp(word)}(?!\w)`, 'g'))?.length ?? 0;

/** A minifier writes line breaks too, but only in strings. */
const isMinified = (text: string): boolean =>
  text.trim().split(/[;{}]\r?\n/).length <= Math.max(1, text.length / SHORTEST_MINIFIED_LINE);

/** `result` is what a tool made of the block's file and of `others`. It may have taken any part of `offered`. */
export function weighByCounts(
  result: string,
  { text, file }: Piece,
  { others, offered }: { others: Content[]; offered: () => Content[] },
  { sources }: Inventory,
): Weight | undefined {
  const allWords = [...new Set(wordsOf(codeOf(text, file)))].filter(({ length }) => length > 1);
  const present = allWords.filter((word) => isTelling(word) && result.includes(word));
  if (present.length === 0) return undefined;
  const source = textOf(sources.bytesOf(file) ?? '');
  // Most results are right, which a few words show sooner than all.
  const inputs = [source, ...others].map((one) => codeOf(textOf(one), file)).join('\n');
  if (!present.some((word) => countOf(word, result) === countOf(word, inputs))) return undefined;

  const held = tally([result]);
  const countsWith = (content: Content): [code: Map<string, number>, all: Map<string, number>] => {
    const texts = [content, ...others].map(textOf);
    return [tally(texts.map((one) => codeOf(one, file))), tally(texts)];
  };
  const [written, writtenWithComments] = countsWith(source);
  // A compiler that repeats names, as Babel does those of functions, leaves nothing to be counted on.
  for (const [word, count] of writtenWithComments)
    if ((held.get(word) ?? 0) > count && isTelling(word)) return undefined;

  const live = countsWith(sources.liveContentOf(file));
  const uncountable = tally(offered().map(textOf));
  const words = allWords.filter((word) => !uncountable.has(word));
  const shows = (word: string): boolean =>
    held.get(word) === written.get(word) && live.every((counts) => counts.get(word) !== held.get(word));
  const shown = words.filter(shows);
  const mark = shown.find(isTelling);
  if (mark === undefined) return undefined;
  if (shown.length >= Math.max(2, words.length * 0.75))
    return { mark, certainty: shown.length > 2 ? 'certain' : 'likely' };

  const durable = durableWordsOf(text, file).filter((word) => !uncountable.has(word));
  const telling = durable.filter(isTelling);
  if (telling.length === 0 || !durable.every(shows) || !isMinified(result)) return undefined;
  return { mark: telling[0]!, certainty: telling.length > 1 ? 'certain' : 'likely' };
}

/** Whether a compiled file lacks words that it would have if the block were in it. */
export function lacksBlock(result: string, { text, file }: Piece): boolean {
  if (isMinified(result) && !isStylesheet(file)) return false;
  const held = new Set(wordsOf(result));
  return lastingWordsOf(text, file).some(
    (words) =>
      words.length > 0 && words.filter((word) => !held.has(word)).length >= words.length * MISSING_SHARE,
  );
}
