// The places of HTML, XML, JSX and the templates that look like them.
/* eslint-disable no-control-regex */
import type { Range } from '../../../shared/text/edits';
import { escapeHtml } from '../../../shared/text/escape';
import { holdsAt, isPlain, type Place } from './place';
import { escapeScriptText, stringLiteral } from './scriptPlaces';

/** `template` is HTML with the tags of a language that we do not read, such as EJS. */
export type Dialect = 'html' | 'template' | 'angular' | 'xml' | 'vue' | 'svelte';

const reference = (character: string): string => `&#${character.codePointAt(0)};`;

const AFTER_AMPERSAND = /(?<=&#?\w{0,32})/y;
const NOT_IN_HTML = /[\0\ud800-\udfff]/u;
const NOT_IN_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u;

/** Compilers of templates trim and join white space after they have decoded the references. */
const losesSpace = (value: string): boolean => /^$|^\s|\s$|[^\S ]| {2}/.test(value);

/** A value that is one or more whole elements is meant as markup. */
const isSnippet = (value: string): boolean =>
  /^\s*<[a-z!]/i.test(value) && /(?:<\/[\w-]+|\/|--)>$/.test(value.trimEnd());

/** Angular looks for `{{` after it has decoded the references. */
const opensInterpolation = (value: string): boolean => /\{\{|^\{|\{$/.test(value);

const hasBareAmpersand = (value: string): boolean => /&(?!#?\w+;)/.test(value);

function escapeMarkup(value: string, text: string, { start }: Range, dialect: Dialect): string | undefined {
  if ((dialect === 'xml' ? NOT_IN_XML : NOT_IN_HTML).test(value)) return undefined;
  // `@` and `}` open and close Angular's blocks, `]` is part of `]]>`, and `$` and `%` of other templates' tags.
  const escaped = escapeHtml(value).replace(/[\t}\]]|(?<!\w)@|[$%]$/g, reference);
  return holdsAt(AFTER_AMPERSAND, text, start) && /^[\w#;]/.test(value)
    ? reference(escaped) + escaped.slice(1)
    : escaped;
}

const NAMES: Record<Dialect, string> = {
  html: 'HTML',
  template: 'HTML',
  angular: 'an Angular template',
  xml: 'XML',
  vue: 'a Vue template',
  svelte: 'a Svelte template',
};

export const inElement = (text: string, key: Range, dialect: Dialect): Place => ({
  kind: 'text',
  name: `the text of ${NAMES[dialect]}`,
  escape(value) {
    const needsExpression = losesSpace(value) || NOT_IN_HTML.test(value);
    if (dialect === 'vue' && needsExpression) return `{{ ${stringLiteral(value)} }}`;
    if (dialect === 'angular' && (needsExpression || opensInterpolation(value)))
      return `{{ ${stringLiteral(value)} }}`;
    if (dialect === 'svelte' && needsExpression) return `{${stringLiteral(value)}}`;
    return escapeMarkup(value, text, key, dialect);
  },
  isDisturbedBy(value) {
    if (isSnippet(value)) return false;
    if (dialect === 'xml') return value.includes('<') || hasBareAmpersand(value);
    if (dialect === 'svelte') return /[<{]/.test(value);
    return /<[a-z/!?]/i.test(value) || (dialect !== 'html' && value.includes('{{'));
  },
});

export const inAttribute = (text: string, key: Range, dialect: Dialect, quote: string): Place => ({
  kind: 'text',
  name: 'an attribute',
  escape(value) {
    if (dialect === 'svelte' && (losesSpace(value) || NOT_IN_HTML.test(value)))
      return `{${stringLiteral(value)}}`;
    if (dialect === 'angular' && quote && opensInterpolation(value)) {
      return `{{ ${quote === '"' ? `'${escapeScriptText(value)}'` : stringLiteral(value)} }}`;
    }
    const escaped = escapeMarkup(value, text, key, dialect);
    if (quote) return escaped;
    return value === '' && key.end - key.start === text.length
      ? '""'
      : escaped?.replace(/[ \f=/]/g, reference);
  },
  isDisturbedBy: (value) =>
    (quote ? value.includes(quote) : /[\s>]/.test(value) && !/^(["']).*\1$/.test(value)) ||
    (dialect === 'xml' && (value.includes('<') || hasBareAmpersand(value))) ||
    (dialect === 'svelte' && value.includes('{')),
});

export const MARKUP_COMMENT: Place = {
  kind: 'comment',
  name: 'a comment',
  escape: (value) => value.replace(/[<>{\x00-\x1f]|^[-!]|-(?=-|$)/g, reference) || ' ',
  isDisturbedBy: (value) => /--!?>/.test(value),
};

export const inCdata = (text: string, key: Range): Place => ({
  kind: 'text',
  name: 'a CDATA section',
  escape(value) {
    if (value !== '' && isPlain(value)) return value;
    const escaped = escapeMarkup(value, text, key, 'xml');
    return escaped === undefined ? undefined : `]]>${escaped}<![CDATA[`;
  },
  isDisturbedBy: (value) => value.includes(']]>'),
});

const isLostInJsx = (value: string): boolean => losesSpace(value) || NOT_IN_XML.test(value);

const AFTER_LINE_OF_TEXT = /(?<=\S[ \t]*[\r\n]\s*)/y;
const BEFORE_LINE_OF_TEXT = /[ \t]*[\r\n]\s*\S/y;

/** `text` is all that lies between two tags or expressions. */
export const inJsxText = (text: string, key: Range): Place => ({
  kind: 'text',
  name: 'JSX text',
  escape(value) {
    if (!isLostInJsx(value)) return escapeMarkup(value, text, key, 'html');
    // A line break is a space between two words, and nothing beside an expression.
    const before = holdsAt(AFTER_LINE_OF_TEXT, text, key.start) ? ' ' : '';
    const after = holdsAt(BEFORE_LINE_OF_TEXT, text, key.end) ? ' ' : '';
    return `{${stringLiteral(before + value + after)}}`;
  },
  isDisturbedBy: (value) => !isSnippet(value) && /[<>{}]/.test(value),
});

/** `text` is the attribute's value with its quotes. Babel joins lines there, even those written as references. */
export function inJsxAttribute(text: string, keys: readonly Range[]): Place[] {
  const readsAsScriptToo = !/[&\\\r\n]/.test(text);
  return keys.map((key) => ({
    kind: 'text',
    name: 'a JSX attribute',
    remedy: 'Write the attribute as an expression: name={`…`}.',
    escape(value) {
      if (readsAsScriptToo) return escapeScriptText(value);
      return /\n(?:\s|$)/.test(value) ? undefined : escapeMarkup(value, text, key, 'html');
    },
    surround: (value) =>
      readsAsScriptToo && escapeScriptText(value) !== value
        ? [
            { start: -key.start, end: -key.start, text: '{' },
            { start: text.length - key.start, end: text.length - key.start, text: '}' },
          ]
        : [],
    isDisturbedBy: (value) => value.includes(text[0]!),
  }));
}
