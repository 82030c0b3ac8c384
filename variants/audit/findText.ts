import { entities } from '../../shared/libraries';
import { decodeWide, wideEncoding } from '../../shared/text/encoding';
import { decompressed } from './unwrap';

const DEEPEST_WRAPPING = 4;
const ESCAPE = /\\(?:u\{([\da-f]{1,5})\}|u([\da-f]{4})|x([\da-f]{2})|([^]))/gi;
const CONTROL_LETTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
const CSS_ESCAPE = /\\(0[\da-f]{5}|[\da-f]{1,5}) ?/gi;
const ENTITY = /&#?\w{1,32};?/g;

/**
 * Which of `texts` a file holds: as written, escaped in a string or a page, in a data URL such as an inline source map,
 * in UTF-16, or compressed.
 */
export function findText(content: Buffer, name: string, texts: readonly string[]): string[] {
  const missing = new Set(texts);
  // No compiler escapes letters and digits, which spares most searches the unescaping. A page's author may.
  const mayBeEscaped = texts.some((text) => /[^\w.-]/.test(text));

  const search = (text: string, depth: number): void => {
    for (const wanted of missing) if (text.includes(wanted)) missing.delete(wanted);
    if (missing.size === 0 || depth === DEEPEST_WRAPPING) return;
    for (const [, data] of text.matchAll(/;base64,([\w+/]+)/g))
      search(Buffer.from(data!, 'base64').toString(), depth + 1);
    const unescaped = mayBeEscaped || text.includes('&#') ? unescapeOnce(text) : text;
    const plain = unescaped === text && mayBeEscaped ? asItIsRead(text) : unescaped;
    if (plain !== text) search(plain, depth + 1);
  };
  for (const reading of readingsOf(decompressed(content, name))) {
    search(reading, 0);
    if (/\.(?:css|html?|svg)(?:\.\w+)?$/i.test(name) && reading.includes('\\'))
      search(unescapeCss(reading), 1);
  }
  return texts.filter((text) => !missing.has(text));
}

function readingsOf(bytes: Buffer): string[] {
  const wide = wideEncoding(bytes);
  return wide ? [bytes.toString(), decodeWide(bytes, wide)] : [bytes.toString()];
}

const unescapeOnce = (text: string): string =>
  text
    .replace(ESCAPE, (_, long?: string, unit?: string, byte?: string, other: string = '') => {
      const code = long ?? unit ?? byte;
      return code ? String.fromCodePoint(parseInt(code, 16)) : (CONTROL_LETTERS[other] ?? other);
    })
    .replace(ENTITY, (entity) => entities().decodeHTML(entity))
    .replace(/(?:%[\da-f]{2})+/gi, (encoded) => Buffer.from(encoded.replaceAll('%', ''), 'hex').toString());

const unescapeCss = (text: string): string =>
  text.replace(CSS_ESCAPE, (_, code: string) => String.fromCodePoint(parseInt(code, 16)));

/** A reader cannot tell `&nbsp;` from a space, and does not see `&shy;`. */
const asItIsRead = (text: string): string =>
  text.replace(/[\u00a0\u2009\u202f]/g, ' ').replace(/[\u00ad\u200b\u2060]/g, '');
