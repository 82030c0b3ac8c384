import type { Range } from '../../shared/text/edits';

/** How far to look on each side. A bound keeps the time linear on a minified file. */
const REACH = 200;

/**
 * What stands before and after a name that is not read. The text may be prose or markup as well as code, so a
 * keyword counts only when what follows fits it too: "let APP_NAME help" is no declaration.
 * Each is tested at the key's edge, in a window of the text.
 */
const NOT_READ: [before: RegExp, after: RegExp][] = [
  // a.KEY, a?.KEY and this.#KEY, but not ...KEY
  [/(?<=(?<!\.\.)\.#?)/y, /(?:)/y],
  // KEY = 1, KEY += 1, KEY++, KEY => 1
  [/(?:)/y, /\s*(?:[-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=(?!=)|\+\+|--(?![\w>])/y],
  [/(?<=\+\+|(?<![\w!-])--)/y, /(?:)/y],
  // { KEY: 1 }, and a parameter or member with its type
  [/(?<=(?:[{,;(]|\b(?:readonly|static|public|private|protected))\s*)/y, /\s*[?!]?:/y],
  [/(?<=\b(?:const|let|var)\s+)/y, /[ \t]*(?:[:;,)!\r\n]|$|(?:of|in)\b)/y],
  [/(?<=\bfunction[\s*]+)/y, /\s*[(<]/y],
  [/(?<=\b(?:class|enum|interface|namespace)\s+)/y, /\s*(?:[{<]|extends\b|implements\b)/y],
  // const { KEY } = a, const [KEY] = a
  [/(?<=\b(?:const|let|var)\s*[{[][\w$\s,:.]*)/y, /[\w$\s,:.]*[}\]]\s*[=:]/y],
  // import KEY from, import { a as KEY } from, export { KEY } from
  [/(?<=\b(?:import\s[\w$\s,{*]*|(?:import|export)\s*\{[\w$\s,]*))/y, /[\w$\s,{}*]*\bfrom\s*['"]/y],
];

/** In `typeof window.document`, the operator applies to more than `window`. */
const HAS_OPERATOR = /^(?:(?:typeof|void|await|delete)\s|[!~])|[=!]=|&&|\|\|/;
const OPERAND_GOES_ON = /^\s*(?:\??\.\s*[#$A-Z_a-z]|(?:\?\.)?[[(])/;

/** For code that no parser has read. False where the key is assigned or declared, or is a part of something else. */
export function isValuePosition(text: string, { start, end }: Range): boolean {
  if (HAS_OPERATOR.test(text.slice(start, end)) && OPERAND_GOES_ON.test(text.slice(end, end + REACH))) {
    return !/[\w$)\]]/.test(text[end - 1]!);
  }
  const from = Math.max(0, start - REACH);
  const window = text.slice(from, end + REACH);
  return !NOT_READ.some(([before, after]) => {
    before.lastIndex = start - from;
    after.lastIndex = end - from;
    return before.test(window) && after.test(window);
  });
}
