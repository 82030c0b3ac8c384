import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decodeWide, isBinary, wideEncoding } from '../../shared/text/encoding';

export type Content = Buffer | string;

const DEEPEST_WRAPPING = 3;
const DATA_URL = /;base64,([\w+/]+)/g;
const ANY_BASE64 = /(?:;base64,|["'`](?=[A-Za-z\d+/]{16}))([\w+/]+)/g;

export function decompressed(content: Buffer, name: string): Buffer {
  try {
    if (/\.(?:gz|svgz)$/.test(name)) return gunzipSync(content);
    return name.endsWith('.br') ? brotliDecompressSync(content) : content;
  } catch {
    return content;
  }
}

export const isUtf8Text = (bytes: Buffer): boolean => !wideEncoding(bytes) && !isBinary(bytes);

/** Empty for a binary file. */
export function textOf(content: Content): string {
  if (typeof content === 'string') return content;
  const wide = wideEncoding(content);
  return wide ? decodeWide(content, wide) : isBinary(content) ? '' : content.toString();
}

export interface Unwrapped {
  texts: string[];
  /** The content itself if it came as bytes, and each file that it embeds. */
  files: Buffer[];
}

/** The content and what it embeds in base64: in data URLs, and with `inAnyString` also elsewhere, which is slower. */
export function unwrap(content: Content, inAnyString = false): Unwrapped {
  const all: Unwrapped = { texts: [], files: [] };
  const add = (inner: Content, depth: number): void => {
    const text = textOf(inner);
    all.texts.push(text);
    if (typeof inner !== 'string') all.files.push(inner);
    if (depth === DEEPEST_WRAPPING || (!inAnyString && !text.includes(';base64,'))) return;
    for (const [, data] of text.matchAll(inAnyString ? ANY_BASE64 : DATA_URL))
      add(Buffer.from(data!, 'base64'), depth + 1);
  };
  add(content, 0);
  return all;
}
