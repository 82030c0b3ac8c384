/* eslint-disable no-control-regex */

const hex = (character: string): string => character.charCodeAt(0).toString(16);

/** Safe inside any JavaScript quotes, a comment, a JSON string and an inline `<script>`. */
export const escapeJs = (text: string): string =>
  text.replace(
    /[\\"'`<\x00-\x1f\u2028\u2029]|\$(?=\{|$)|^\{|\*(?=\/)/g,
    (character) => `\\u${hex(character).padStart(4, '0')}`,
  );

/** Safe in element text and in quoted attributes, also in a template that interpolates `{{ }}` or `${ }`. */
export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"'`{\r\n]/g, (character) => NAMED_ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);

const NAMED_ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Safe inside a quoted string of CSS, Sass or Less. */
export const escapeCss = (text: string): string =>
  text.replace(/[\\"'<{\x00-\x1f\x7f]|\*(?=\/)/g, (character) => `\\${hex(character)} `);

export const escapeRegExp = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
