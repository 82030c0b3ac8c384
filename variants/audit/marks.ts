// The parts of a text by which it can be known again after a tool has worked on it.
import { isStylesheet, languageOf } from '../../shared/text/languageOf';
import { isCommon } from './commonWords';
import { wordsOf, type Mark } from './words';

/** Marks that can be looked for in any output. */
export interface StrongMarks {
  /** Strings and prose, which outlive a minifier. */
  literals: Mark[];
  /** Names that are unlikely by chance. */
  names: Mark[];
}

/** Marks that count only in the result of a tool that is known to have had the file. */
export interface WeakMarks {
  literals: Mark[];
  words: Mark[];
  /** The words that follow a dot, which a minifier leaves alone. */
  members: Mark[];
  /** Words in a row, which outlive the removal of comments but not a minifier. */
  runs: Mark[];
  /** In a stylesheet, the runs that lead from a selector into its rule. */
  rules: Mark[];
}

const LONGEST_TEXT = 256 * 1024;
const WORDS_IN_A_MARK = 4;

/** Compilers add these to the files that need them. */
const HELPER_IMPORT =
  /\b(?:import|require)\b.{0,200}['"](?:core-js|regenerator-runtime|@babel\/runtime|@swc\/helpers|tslib|p?react|vue|svelte)\b.*/g;

const QUOTED = String.raw`"((?:\\.|[^"\\\n])*)"|'((?:\\.|[^'\\\n])*)'|\x60([^\x60]*)\x60`;
const IN_CODE = new RegExp(String.raw`(?<![:(])//.*|/\*[^]*?(?:\*/|$)|${QUOTED}`, 'g');
const IN_MARKUP = new RegExp(String.raw`<!--[^]*?(?:-->|$)|(?<!\w)(?:${QUOTED})`, 'g');
const PROSE = {
  js: /(?<=>)[^<>{}=;()"]+(?=[<{])|(?<=\})[^<>{}=;()"]+(?=<\/)/g,
  css: /(?<=[.#]|&-)[a-z][\w-]*(?=[\s,.:{>[])|(?<=url\()[^)"]+/gi,
  json: undefined,
  html: /(?<=^|[>}\n])[^<>{}=;()"\n]+(?=[<{\n]|$)/g,
  none: /(?<=^|[>}\n])[^<>{}=;()"\n]+(?=[<{\n]|$)/g,
};
/** The last part of a selector, and the first word of its rule. */
const RULE_START = /(?<![\w-])[\w-]+\s*\{\s*\w+/g;

const tokensOf = (file: string): RegExp =>
  ['html', 'none'].includes(languageOf(file)) ? IN_MARKUP : IN_CODE;

const withoutComments = (text: string, file: string): string =>
  text.replace(tokensOf(file), (match) => (/^["'`]/.test(match) ? match : ' '));

/** Comments are left out, since most tools drop them. This is no parser: a mark that it gets wrong is never found. */
function split(whole: string, file: string): { literals: string[][]; code: string } {
  const language = languageOf(file);
  const texts: string[] = [];
  const take = (match: string, double?: string, single?: string, template?: string): string => {
    const text = double ?? single ?? template;
    if (text === undefined) return ' ';
    texts.push(...text.split(/\$\{[^{}]*\}/));
    return '""';
  };
  const text = whole.slice(0, LONGEST_TEXT);
  const prose = PROSE[language];
  const bare = text.replace(tokensOf(file), take);
  for (const match of prose ? bare.matchAll(prose) : []) texts.push(match[0]);
  return { literals: texts.map(wordsOf), code: withoutComments(text, file) };
}

const isForeignScript = (word: string): boolean => word.length >= 3 && /^[\u0370-\uffff]+$/.test(word);

/** Shaped like a key or a constant: `PRO_KEY`, `SECRET`, `tier2plan`. */
const isLoud = (word: string): boolean =>
  !isCommon(word) &&
  (isForeignScript(word) ||
    (word.length >= 6 &&
      (/^[^a-z]*[A-Z]{4}[^a-z]*$|[^_]_+[^_]/.test(word) ||
        (/\d/.test(word) && /[g-z].*[g-z]/i.test(word) && !/^[\d.]+[a-z]{1,4}$/.test(word)))));

const isName = (word: string): boolean =>
  isLoud(word) || (word.length >= 6 && /[a-z][A-Z]/.test(word) && !isCommon(word));

export const isTelling = (word: string): boolean => word.length >= 3 && !isCommon(word);

/** One such mark is proof enough. */
export function isUnmistakable(mark: Mark): boolean {
  const words = mark.split(' ');
  return (
    words.some(isLoud) || (words.length >= 3 && mark.length >= 16 && words.filter(isTelling).length >= 2)
  );
}

function runsIn(words: string[]): string[][] {
  const runs: string[][] = [];
  for (let start = 0; start < words.length; start += WORDS_IN_A_MARK) {
    const end = Math.min(words.length, start + WORDS_IN_A_MARK);
    runs.push(words.slice(Math.max(0, end - WORDS_IN_A_MARK), end));
  }
  return runs;
}

function phrasesIn(words: string[]): Mark[] {
  return runsIn(words).flatMap((phrase) => {
    const mark = phrase.join(' ');
    return (phrase.length > 1 ? mark.length >= 8 && phrase.some(isTelling) : isName(mark)) ? mark : [];
  });
}

const unique = <T>(items: T[]): T[] => [...new Set(items)];

const membersIn = (code: string): string[] => code.match(/(?<=[\w)\]?]\.)\w+/g) ?? [];

/** The text without its comments, and without the imports that a compiler might add too. */
export const codeOf = (text: string, file: string): string =>
  withoutComments(text.slice(0, LONGEST_TEXT).replace(HELPER_IMPORT, ''), file);

/** The words that a minifier leaves alone. */
export function durableWordsOf(text: string, file: string): string[] {
  const { literals, code } = split(text, file);
  return unique([...literals.flat(), ...membersIn(code)]).filter(({ length }) => length > 2);
}

/** Variables, at-rules, functions and colours in hex. */
const COMPILED_AWAY = /@[^;{]*|[$%#][\w-]+|[\w.-]+\([^()]*\)/g;

const isPlainWord = (word: string): boolean => !isCommon(word) && !/^(?:if|\d.*)$/.test(word);

/**
 * Groups of words that a compiler leaves alone. A script has one: its strings, its members, and what it calls.
 * A stylesheet's selectors are a group of their own, as its other words may stand in any rule.
 */
export function lastingWordsOf(text: string, file: string): string[][] {
  const plain = (words: string[]): string[] => unique(words).filter(isPlainWord);
  const code = codeOf(text, file);
  if (isStylesheet(file)) {
    const rules = code.replace(COMPILED_AWAY, ' ');
    return [plain(split(rules, file).literals.flat()), plain(wordsOf(rules))];
  }
  const unquoted = code.replace(tokensOf(file), '""');
  const called = unquoted.match(/(?<![\w.])\w+(?=\()/g) ?? [];
  return [plain([...split(code, file).literals.flat(), ...membersIn(unquoted), ...called])];
}

export function strongMarksOf(text: string, file: string): StrongMarks {
  const { literals, code } = split(text, file);
  return { literals: unique(literals.flatMap(phrasesIn)), names: unique(wordsOf(code)).filter(isName) };
}

export function weakMarksOf(text: string, file: string): WeakMarks {
  const { literals, code } = split(text.replace(HELPER_IMPORT, ''), file);
  const words = wordsOf(code);
  const rules = (isStylesheet(file) ? (code.match(RULE_START) ?? []) : []).map((start) =>
    wordsOf(start).slice(-WORDS_IN_A_MARK),
  );
  const runs = [
    ...rules,
    ...code.split(/[\r\n]+/).map((line) => wordsOf(line).slice(0, WORDS_IN_A_MARK)),
    ...runsIn(words),
  ];
  return {
    literals: unique(literals.flatMap((literal) => (literal.length === 1 ? literal : []))).filter(isTelling),
    words: unique(words).filter(isTelling),
    members: unique(membersIn(code)).filter(isTelling),
    runs: unique(runs.flatMap((run) => (run.length > 1 && run.some(isTelling) ? run.join(' ') : []))),
    rules: rules.map((run) => run.join(' ')),
  };
}

/** The parts that a tool could have joined into the mark, as Sass does with `&-pro`, or svgr with `stroke-width`. */
export const partsOf = (mark: Mark): string[] =>
  mark
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[ _]+/);
