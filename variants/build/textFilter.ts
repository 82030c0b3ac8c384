// A native bundler can test a file's text itself, and spare most files the call into JavaScript.
import { MAY_BE_DIRECTIVE, OTHER_HINTS } from '../../loaders/ifdef/mayHoldDirectives';
import { escapeRegExp } from '../../shared/text/escape';
import type { Pipeline } from '../view/pipeline';

const COMMONEST_FIRST = 'etaoinsrlcdhumfpgwybvkxjqz';

/** Text without a match needs neither ifdef nor the keys. Undefined if that cannot be told so simply. */
export function textFilterOf({ variant: { ifdef, filename, strings, text } }: Pipeline): RegExp | undefined {
  if (filename || ifdef?.blocks || ifdef?.uncomment) return undefined;
  const keys = Object.keys({ ...strings, ...text }).map((key) => /\w+/.exec(key)?.[0] ?? key);
  const words = [...OTHER_HINTS, ...keys].map(fromRarestLetter);
  // The last two stand for a file that is not in UTF-8.
  return new RegExp([MAY_BE_DIRECTIVE, ...words, '\\x00', '\\uFFFD'].join('|'));
}

/** The engine tries every alternative wherever one could start, so each starts at a letter that code seldom has. */
function fromRarestLetter(word: string): string {
  const letters = [...word].map(escapeRegExp);
  const ranks = [...word].map((letter) => COMMONEST_FIRST.indexOf(letter) + 1 || Infinity);
  const end = ranks.indexOf(Math.max(...ranks)) + 1;
  return `${letters[end - 1]}(?<=${letters.slice(0, end).join('')})${letters.slice(end).join('')}`;
}
