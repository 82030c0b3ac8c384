import { lazy } from '../../shared/libraries';

/** `\n`, `\u00a0`, CSS's `\201C` and a URL's `%20` end in a letter or digit, and stand for none. */
const AFTER_ESCAPE =
  /(?<=(?<!\\)(?:\\\\)*\\(?:[nrtbfvsdwBSDW]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|\d[\da-fA-F]{0,5})|%[\dA-F]{2})/y;

// The Unicode classes take a millisecond to compile.
const classes = lazy(() => ({
  letter: /[\p{L}\p{M}\p{N}]/u,
  latin: /[\p{sc=Latin}\p{sc=Inherited}\w]/u,
  unspaced: /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Mymr}]/u,
}));

/** A word ends where the alphabet changes, and anywhere in a script that has no spaces between words. */
function areOneWord(left = '', right = ''): boolean {
  const pair = [left, right];
  if (pair.some((character) => character < '\x80' && !/\w/.test(character))) return false;
  if (pair.every((character) => character < '\x80')) return true;
  const { letter, latin, unspaced } = classes();
  if (
    pair.some((character) => character >= '\x80' && (!letter.test(character) || unspaced.test(character)))
  ) {
    return false;
  }
  return latin.test(left) === latin.test(right) || /\p{M}/u.test(right);
}

/** Whether a reader would see a whole word. Every whole word of code is one. */
export function isWordInText(text: string, start: number, word: string): boolean {
  const end = start + word.length;
  const first = (from: number): string | undefined => [...text.slice(from, from + 2)][0];
  const last = (to: number): string | undefined => [...text.slice(Math.max(0, to - 2), to)].at(-1);
  AFTER_ESCAPE.lastIndex = start;
  return (
    !areOneWord(last(end), first(end)) && (!areOneWord(last(start), first(start)) || AFTER_ESCAPE.test(text))
  );
}
