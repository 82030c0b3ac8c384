// The places of JavaScript, JSX and JSON.
/* eslint-disable no-control-regex */
import type { Range } from '../../../shared/text/edits';
import { escapeJs } from '../../../shared/text/escape';
import { holdsAt, plainOnly, UNREAD, type Place } from './place';

const unicodeEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/**
 * Also safe in XML and between a template's braces, where Angular would join white space. Leaves no half of a
 * surrogate pair for UTF-8 to spoil.
 */
export const escapeScriptText = (value: string): string =>
  escapeJs(value).replace(/[&>{}\ud800-\udfff\ufffe\uffff]|(?<=\s)\s/gu, unicodeEscape);

export const stringLiteral = (value: string): string => `"${escapeScriptText(value)}"`;

export const EXPRESSION: Place = { kind: 'read', name: 'an expression', escape: stringLiteral };

export const SCRIPT_CODE = plainOnly('code', 'code that is no expression');

export const AFTER_BACKSLASH = /(?<=(?<!\\)(?:\\\\)*\\)/y;

export const ESCAPED_KEY: Place = {
  kind: 'text',
  name: 'an escape sequence',
  remedy: 'Double the backslash before it, or remove it.',
  escape: () => undefined,
};

/** What the value's first character could complete: `</script`, `<!--`, an octal escape. */
const AFTER_LEAD_IN = /(?<=<[/!]?-?|\\\d{1,2})/y;

/** Whoever writes these in a value has escaped it already. */
export const withoutEscapes = (value: string): string => value.replace(/\\(?:[\\'"`$]|u[\da-f]{4})/gi, '');

export function inString(text: string, { start }: Range, quote: string): Place {
  if (holdsAt(AFTER_BACKSLASH, text, start)) return /[nrtbfvux]/.test(text[start]!) ? UNREAD : ESCAPED_KEY;
  const isTemplate = quote === '`';
  return {
    kind: 'text',
    name: isTemplate ? 'a template literal' : 'a string',
    escape(value) {
      if (value === '' && isTemplate && text[start - 1] === '$') return "${''}";
      return /^[\w/!-]/.test(value) && holdsAt(AFTER_LEAD_IN, text, start)
        ? unicodeEscape(value) + escapeScriptText(value.slice(1))
        : escapeScriptText(value);
    },
    isDisturbedBy(value) {
      const bare = withoutEscapes(value);
      return bare.includes(quote) || (isTemplate ? /\\|\$\{/ : /[\\\r\n]/).test(bare);
    },
  };
}

export const inRegExp = (text: string, { start }: Range): Place =>
  holdsAt(AFTER_BACKSLASH, text, start)
    ? UNREAD
    : {
        kind: 'text',
        name: 'a regular expression',
        escape: (value) => value.replace(/[^\w ]/g, unicodeEscape) || '(?:)',
      };

/** A comment has no escapes, so a licence banner keeps the name as it is but for what would end the comment. */
export const inComment = (isBlock: boolean): Place => ({
  kind: 'comment',
  name: 'a comment',
  escape: (value) =>
    value
      .replace(/[\x00-\x1f\u2028\u2029]/g, ' ')
      .replace(/^(?=[/*{]|$)|(?<=\*)(?=\/|$)|(?<=[#@])(?=\{|$)|(?<=<)(?=\/|!--)/g, ' '),
  isDisturbedBy: (value) => (isBlock ? value.includes('*/') : /[\r\n\u2028\u2029]/.test(value)),
});
