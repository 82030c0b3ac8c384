// Loading a parser costs more than all the rest of a build's replacing, and most keys need none.
import { isWholeWord, type WordMatch } from '../../shared/text/words';
import { isValuePosition } from './isValuePosition';

/** The words after which code may have a name that it does not read. */
const KEYWORDS =
  'abstract accessor as asserts async break class const continue declare enum export function get import in infer ' +
  'interface is let module namespace out override private protected public readonly set static type typeof using var';

const AFTER_PROSE = new RegExp(
  `(?<=[\\s'"\`>](?!(?:${KEYWORDS.replaceAll(' ', '|')}) )[A-Za-z]{1,30} )`,
  'y',
);

/** Whether the value is syntax in no string, comment or markup. */
export const isInert = (value: string): boolean => !/[\\'"`<>&{}()\r\n\u2028\u2029]|\*\//.test(value);

/** Whether the mention counts in code and in text alike: it touches a quote, fills an element or follows prose. */
export function isObvious(text: string, mention: WordMatch): boolean {
  const { word, start, end } = mention;
  const [before = '', after = ''] = [text[start - 1], text[end]];
  // Beside a bracket or an equals sign it could be a url() or an attribute without quotes, where a space is syntax.
  if (/[\\(=]/.test(before) || /[^\w$.%@]/.test(word)) return false;
  AFTER_PROSE.lastIndex = start;
  const isInText = /['"`]/.test(before + after) || before + after === '><' || AFTER_PROSE.test(text);
  return isInText && isWholeWord(text, start, word) && isValuePosition(text, mention);
}
