// Finds places in CSS, Sass, Less and Stylus, which agree on strings, comments and url().
import type { Range } from '../../../shared/text/edits';
import { escapeCss } from '../../../shared/text/escape';
import { always, each, holdsAt, isPlain, placesInRegions, type Place, type Region } from './place';
import { AFTER_BACKSLASH, ESCAPED_KEY, inComment } from './scriptPlaces';

const hexEscape = (character: string): string => `\\${character.codePointAt(0)!.toString(16)} `;

/** What the value's first character could continue: `</style`, or an escape. */
const AFTER_LEAD_IN = /(?<=<\/?|\\[\da-f]{1,6})/iy;

function escapeStyleText(value: string, text: string, { start }: Range): string | undefined {
  if (/[\0\ud800-\udfff]/u.test(value)) return undefined;
  // `#` and `@` start an interpolation in Sass and Less.
  const escaped = escapeCss(value).replace(/[&>}]|[#@]$/g, hexEscape);
  const continues = /^[\w /]/.test(value) && holdsAt(AFTER_LEAD_IN, text, start);
  return continues ? hexEscape(value) + escaped.slice(1) : escaped;
}

const inString = (text: string, key: Range, quote: string): Place =>
  holdsAt(AFTER_BACKSLASH, text, key.start)
    ? ESCAPED_KEY
    : {
        kind: 'text',
        name: 'a CSS string',
        escape: (value) => escapeStyleText(value, text, key),
        isDisturbedBy(value) {
          const bare = value.replace(/\\(?:[\\'"]|[\da-f]{2})/gi, '');
          return bare.includes(quote) || /[\\\r\n]|[#@]\{/.test(bare);
        },
      };

const inUrl = (text: string, key: Range): Place => ({
  kind: 'text',
  name: 'a url() without quotes',
  escape: (value) =>
    escapeStyleText(value, text, key)?.replace(/\\[\da-f]+ |[ ()$]/g, (found) =>
      found.length > 1 ? found : hexEscape(found),
    ),
  isDisturbedBy: (value) => /[\s()'"]/.test(value) && !/^(["']).*\1$/.test(value),
});

const STYLE_CODE: Place = {
  kind: 'code',
  name: 'a stylesheet, outside any string',
  remedy: 'Put the key in quotes, or move it to strings, whose values go in as they are.',
  escape: (value) => (isPlain(value) && !value.includes('//') ? value : undefined),
};

/** Plain CSS has neither `//` comments nor interpolation. */
export const findStylePlaces = (text: string, keys: readonly Range[], isPlainCss: boolean): Place[] =>
  placesInRegions(text, keys, regionsOf(text, isPlainCss), STYLE_CODE);

function* regionsOf(text: string, isPlainCss: boolean): Generator<Region> {
  const inCode = /\\[^]|\/[/*]|["'{}]|\burl\(\s*(?![\s"'$@]|#\{)/gi;
  const inQuotes = /\\(?:\r\n|[^])|["'\r\n]|#\{/g;
  const urlEnd = /\\[^]|[)"']/g;
  const lineEnd = /[\r\n]/g;
  /** For each open brace, the quote of the string that goes on after it. */
  const braces: string[] = [];
  const find = (pattern: RegExp, from: number, isEnd: (found: string) => boolean): Range => {
    pattern.lastIndex = from;
    let match = pattern.exec(text);
    while (match && !isEnd(match[0])) match = pattern.exec(text);
    return match ? { start: match.index, end: pattern.lastIndex } : { start: text.length, end: text.length };
  };

  for (let match = inCode.exec(text); match; match = inCode.exec(text)) {
    const [found] = match;
    const start = inCode.lastIndex;
    const quote = found === '}' ? braces.pop() : found === '"' || found === "'" ? found : undefined;
    if (found === '{') {
      braces.push('');
    } else if (quote) {
      const stop = find(
        inQuotes,
        start,
        (end) => end === quote || /^[\r\n]/.test(end) || (end === '#{' && !isPlainCss),
      );
      if (text[stop.start] === '#') braces.push(quote);
      yield { start, end: stop.start, findPlaces: each((raw, key) => inString(raw, key, quote)) };
      inCode.lastIndex = stop.end;
    } else if (found === '/*') {
      const end = text.indexOf('*/', start);
      inCode.lastIndex = end === -1 ? text.length : end + 2;
      yield { start, end: inCode.lastIndex, findPlaces: always(inComment(true)) };
    } else if (found === '//') {
      inCode.lastIndex = isPlainCss ? start - 1 : find(lineEnd, start, () => true).start;
      if (!isPlainCss) yield { start, end: inCode.lastIndex, findPlaces: always(inComment(false)) };
    } else if (/^url/i.test(found)) {
      inCode.lastIndex = find(urlEnd, start, (end) => end.length === 1).start;
      yield { start, end: inCode.lastIndex, findPlaces: each(inUrl) };
    }
  }
}
