// Finds the words of directives where the scan did not read them, and tells how much each looks like one.
import { getOrCreate } from '../../../shared/objects';
import { escapeRegExp } from '../../../shared/text/escape';
import { openingBefore } from '../comments';
import { PRAGMA } from '../commentStyles';
import type { Settings } from '../settings';

/**
 * - `bare`: `#if` at the start of a line, in no comment.
 * - `misspelt`: nothing but punctuation comes before it, as in `/// # if`.
 * - `trailing`: the first thing in a comment that follows code.
 * - `style`: spelt right, in a comment that the `comments` option leaves out.
 * - `late`: other text comes first in the comment, and yet it is no prose.
 * - `faint`: it may well be prose, or commented out.
 */
export type Form = 'bare' | 'misspelt' | 'trailing' | 'style' | 'late' | 'faint';

export interface Mention {
  /** In lower case, with `elif` for all its spellings; or a marker of `blocks`. */
  word: string;
  isMarker: boolean;
  form: Form;
  /** Where its `#` is, or would be. */
  offset: number;
  /** Its line, up to `offset`. */
  before: string;
  /** What follows the word, up to `end`. */
  argument: string;
  /** The end of its comment or line. */
  end: number;
}

/** How far to look on each side, so that the work on a minified line stays linear. */
const REACH = 400;

const WORDS = 'ifn?def|if|elif|else ?if|else|end ?if|remove|endremove';
const WORD_END = '(?![\\w$]|-\\w)';
const UNSIGNED = `(?://|/\\*{1,2}|<!--)[ \\t]{0,8}([@!]?)(ifn?def|if|elif|else|endif)${WORD_END}`;
const HAS_UNSIGNED_END = /endif(?<!#!?endif)/;
const COMMENT_END = /[\r\n]|\*[/})@]|-{2,4}!?>|(?:--)?~?\}\}|-{0,2}%[>}]|-?#\}|\?>/;
const COMMENTED_OUT = /^\s*(?:\/\/|#|\*|--|\/\*|<!--)\s+(?:\/\/|#|\{?\/\*|<!--|--)/;
const AFTER_PRAGMA = new RegExp(`(?:${PRAGMA.source})[\\w@/,: -]*$`);

const patternsBySettings = new WeakMap<Settings, { signed: RegExp; all: RegExp }>();

/** It takes longer to find `/// if PRO` and `// @if PRO` too, so that is done only where such a block ends. */
function patternFor(text: string, settings: Settings): RegExp {
  const patterns = getOrCreate(patternsBySettings, settings, () => {
    const signed = `#([ \\t\\u00a0\\u200b-\\u200f\\u2060\\ufeff]{0,8}!?[ \\t]{0,8})(${[WORDS, ...settings.lines.keys()].join('|')})${WORD_END}`;
    const marked = settings.blocks.map(({ start }) => `|${escapeRegExp(start)}`).join('');
    return {
      signed: new RegExp(signed + marked, 'gi'),
      all: new RegExp(`${signed}|${UNSIGNED}${marked}`, 'gi'),
    };
  });
  return HAS_UNSIGNED_END.test(text) ? patterns.all : patterns.signed;
}

/** `resumeAt` tells where to go on if an offset lies in a real directive. */
export function* findMentions(
  text: string,
  settings: Settings,
  resumeAt: (offset: number) => number | undefined,
): Generator<Mention> {
  const pattern = patternFor(text, settings);
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    const { 0: found, 1: gap, 2: signed, 3: sign = '', 4: unsigned } = match;
    const wordEnd = pattern.lastIndex;
    const offset = unsigned ? wordEnd - unsigned.length - sign.length : match.index;
    const resume = resumeAt(offset);
    if (resume !== undefined) {
      pattern.lastIndex = Math.max(wordEnd, resume);
      continue;
    }
    const before = lineBefore(text, offset);
    const form = unsigned ? unsignedForm(before) : formOf(text, offset, before, gap ?? '', settings);
    if (!form) continue;
    const rest = text.slice(wordEnd, wordEnd + REACH);
    const argument = rest.slice(0, COMMENT_END.exec(rest)?.index);
    const word = (signed ?? unsigned)?.toLowerCase().replace(' ', '').replace('elseif', 'elif');
    const end = wordEnd + argument.length;
    if (form !== 'faint') pattern.lastIndex = end;
    yield { word: word ?? found, isMarker: word === undefined, form, offset, before, argument, end };
  }
}

function lineBefore(text: string, offset: number): string {
  const near = text.slice(Math.max(0, offset - REACH), offset);
  return near.slice(Math.max(near.lastIndexOf('\n'), near.lastIndexOf('\r')) + 1);
}

const unsignedForm = (before: string): Form => (/^\s*\/{3,}\s*$/.test(before) ? 'misspelt' : 'faint');

/** Undefined for another language's syntax: `{{#if user}}`, `this.#debug`, `'#if'`. */
function formOf(
  text: string,
  offset: number,
  before: string,
  gap: string,
  settings: Settings,
): Form | undefined {
  const isSpaced = /[^!]/.test(gap);
  const isShouted = gap === '!';
  // `# if it fails` is a comment in YAML. A shader may start right after its backtick.
  if (before.trim() === '' || before.endsWith('`')) return isSpaced ? 'faint' : 'bare';
  const isHeading = isSpaced && /^\s*#+$/.test(before);
  if (isHeading || COMMENTED_OUT.test(before)) return 'faint';
  const opening = openingBefore(text, offset);
  const start = before.trim();
  if (opening && !opening.isTrailing && !isSpaced && settings.comments?.has(opening.opener) === false)
    return 'style';
  if (/[\w$.{~<'"(=]$/.test(before)) return undefined;
  // Any line of a JSDoc comment, or an item of a list.
  if (!opening && (start === '*' || start === '-')) return isShouted ? 'late' : 'faint';
  if (/^[-/*#!;%@<{~?_ ]+$/.test(start) && !/^[;{]\s*\/[/*]/.test(start)) return 'misspelt';
  if (opening) return isSpaced && !opening.isTrailing ? 'misspelt' : 'trailing';
  if (!/\s$/.test(before)) return undefined;
  return isShouted || (!isSpaced && AFTER_PRAGMA.test(before)) ? 'late' : 'faint';
}
