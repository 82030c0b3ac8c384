import { decodeWide, wideEncoding } from '../../shared/text/encoding';
import { decompressed } from './unwrap';

const DEEPEST_WRAPPING = 4;
const ESCAPE = /\\(?:u\{([\da-f]{1,5})\}|u([\da-f]{4})|x([\da-f]{2})|([^]))/gi;
const CONTROL_LETTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t' };
const ENTITIES: Record<string, string> = {
  '&amp;': '&',
  '&lt;': '<',
  '&gt;': '>',
  '&quot;': '"',
  '&#39;': "'",
};

/**
 * Which of `texts` a file holds: as written, escaped in a string, in a data URL such as an inline source map,
 * in UTF-16, or compressed.
 */
export function findText(content: Buffer, name: string, texts: readonly string[]): string[] {
  const missing = new Set(texts);
  // Letters and digits are never escaped, which spares most searches the unescaping.
  const mayBeEscaped = texts.some((text) => /[^\w.-]/.test(text));

  const search = (text: string, depth: number): void => {
    for (const wanted of missing) if (text.includes(wanted)) missing.delete(wanted);
    if (missing.size === 0 || depth === DEEPEST_WRAPPING) return;
    for (const [, data] of text.matchAll(/;base64,([\w+/]+)/g))
      search(Buffer.from(data!, 'base64').toString(), depth + 1);
    const unescaped = mayBeEscaped ? unescapeOnce(text) : text;
    if (unescaped !== text) search(unescaped, depth + 1);
  };
  for (const reading of readingsOf(decompressed(content, name))) search(reading, 0);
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
    .replace(/&(?:amp|lt|gt|quot|#39);/g, (entity) => ENTITIES[entity]!)
    .replace(/(?:%[\da-f]{2})+/gi, (encoded) => Buffer.from(encoded.replaceAll('%', ''), 'hex').toString());
