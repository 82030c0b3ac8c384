import { escapeRegExp } from './escape';

export interface WordMatch {
  word: string;
  start: number;
  end: number;
}

const LETTER_AT_START = /^[\p{ID_Continue}$]/u;
const LETTER_AT_END = /[\p{ID_Continue}$]$/u;

const isAsciiLetter = (character: string): boolean => /[\w$]/.test(character);

// ASCII is tested apart: the Unicode classes take a millisecond to compile.
const startsWithLetter = (text: string): boolean =>
  text.charCodeAt(0) > 127 ? LETTER_AT_START.test(text) : isAsciiLetter(text.charAt(0));
const endsWithLetter = (text: string): boolean =>
  text.charCodeAt(text.length - 1) > 127 ? LETTER_AT_END.test(text) : isAsciiLetter(text.slice(-1));

/** Finds all of `words` in one pass, longest first, where they are not part of a longer word. */
export function createWordFinder(
  words: readonly string[],
  isWhole = isWholeWord,
): (text: string) => WordMatch[] {
  if (words.length === 0) return () => [];
  const longestFirst = words.toSorted((a, b) => b.length - a.length);
  const pattern = new RegExp(longestFirst.map(escapeRegExp).join('|'), 'g');

  return (text) => {
    const matches: WordMatch[] = [];
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      const { 0: longest, index: start } = match;
      const word = isWhole(text, start, longest)
        ? longest
        : longestFirst.find((shorter) => longest.startsWith(shorter) && isWhole(text, start, shorter));
      if (word !== undefined) matches.push({ word, start, end: start + word.length });
      pattern.lastIndex = start + (word?.length ?? 1);
    }
    return matches;
  };
}

/** By the rules of code, where `$` and the letters of every alphabet make one name. */
export function isWholeWord(text: string, start: number, word: string): boolean {
  const end = start + word.length;
  return (
    !(startsWithLetter(word) && endsWithLetter(text.slice(Math.max(0, start - 2), start))) &&
    !(endsWithLetter(word) && startsWithLetter(text.slice(end, end + 2)))
  );
}
