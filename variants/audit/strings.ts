// The strings of a text, which outlive a compiler and a minifier. Names do not, and a compiler makes up its own.
import { languageOf } from '../../shared/text/languageOf';
import { wordsOf, type Fingerprint } from './fingerprints';

export interface TextString {
  fingerprint: Fingerprint;
  /** It has a space or is a URL, unlike the keys and keywords that tools write of their own accord. */
  isPhrase: boolean;
}

/** A long string is sought in parts, which keeps the search quick. */
const WORDS_IN_A_PART = 12;

const QUOTED = String.raw`"((?:\\.|[^"\\\n])*)"|'((?:\\.|[^'\\\n])*)'|\x60([^\x60]*)\x60`;
const IN_CODE = new RegExp(String.raw`(?<![:(\\])//.*|/\*[^]*?(?:\*/|$)|${QUOTED}`, 'g');
const IN_MARKUP = new RegExp(String.raw`<!--[^]*?(?:-->|$)|(?<!\w)(?:${QUOTED})`, 'g');
const BETWEEN_TAGS = /(?<=^|[>}\n])[^<>{}=;()"\n]+(?=[<{\n]|$)/g;
/** Strings without quotes: JSX's text, a stylesheet's classes and URLs, and the text of a page. */
const UNQUOTED = {
  js: /(?<=[^=]>)[^<>{}=;()"]+(?=[<{])|(?<=\})[^<>{}=;()"]+(?=<\/)/g,
  css: /(?<=[.#]|&-)[a-z][\w-]*(?=[^;{}]*\{)|(?<=url\()[^)"]+/gi,
  json: undefined,
  html: BETWEEN_TAGS,
  none: BETWEEN_TAGS,
};
/** Compilers add these to the files that need them. */
const PROLOGUE = /^use (?:strict|client|server)$/;
/** In a class name such as `bg-[url(…)]` or `content-['…']`. All else that a scanner takes is the name of a class. */
const CLASS_VALUE = /(?<=[[_,:]url\()[^)\s]+|(?<=content-\[)[^\]\s]+/g;

const tokensOf = (file: string): RegExp =>
  ['html', 'none'].includes(languageOf(file)) ? IN_MARKUP : IN_CODE;

function asStrings(texts: string[]): TextString[] {
  return texts.flatMap((text) => {
    const words = PROLOGUE.test(text) ? [] : wordsOf(text);
    const isPhrase = words.length > 1 && /\S\s+\S|:\/\//.test(text);
    const parts: TextString[] = [];
    for (let start = 0; start < words.length; start += WORDS_IN_A_PART) {
      const end = Math.min(words.length, start + WORDS_IN_A_PART);
      parts.push({ fingerprint: words.slice(Math.max(0, end - WORDS_IN_A_PART), end).join(' '), isPhrase });
    }
    // A minifier names its variables with a letter or two, and works out numbers.
    return parts.filter(({ fingerprint }) => !/^(?:\w{1,2}|[\d ]+)$/.test(fingerprint));
  });
}

/** Comments are left out, since most tools drop them. This is no parser, as a block need not parse by itself. */
export function stringsOf(text: string, file: string): TextString[] {
  const texts: string[] = [];
  const bare = text.replace(tokensOf(file), (_, double?: string, single?: string, template?: string) => {
    const quoted = double ?? single ?? template;
    if (quoted === undefined) return ' ';
    texts.push(...quoted.split(/\$\{[^{}]*\}/));
    return '""';
  });
  const hasNoJsx = languageOf(file) === 'js' && !/<\/|\/>/.test(bare);
  const unquoted = hasNoJsx ? undefined : UNQUOTED[languageOf(file)];
  return asStrings([...texts, ...((unquoted && bare.match(unquoted)) ?? [])]);
}

/** What a tool that scans the text for class names can carry into a stylesheet. */
export const classValuesOf = (text: string): TextString[] => asStrings(text.match(CLASS_VALUE) ?? []);

/** The start of a file, by which it is known where a tool has only taken out comments and spaces. */
export function startOf(text: string, file: string): TextString[] {
  const code = text.replace(tokensOf(file), (token) => (/^["'`]/.test(token) ? token : ' '));
  const words = wordsOf(code).slice(0, 2 * WORDS_IN_A_PART);
  return words.length > 1 ? [{ fingerprint: words.join(' '), isPhrase: false }] : [];
}
