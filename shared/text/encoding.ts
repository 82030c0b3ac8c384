import { isUtf8 } from 'node:buffer';
import { VariantError } from '../errors';
import { limits } from '../limits';
import { createLocator } from './position';

/** `legacy` is any 8-bit encoding. It is read as Latin-1, which gives the same bytes back. */
type Encoding = 'utf8' | 'utf16le' | 'utf16be' | 'legacy';

export interface DecodedText {
  /** Without a byte order mark. */
  text: string;
  encoding: Encoding;
  hasBom: boolean;
}

const BOM = '\uFEFF';

export function decodeText(content: Buffer | string): DecodedText {
  if (content.length > limits.fileBytes) {
    throw new VariantError(
      `The file is over the file size limit of ${limits.fileBytes / 1024 ** 2} MiB. Leave it out with exclude.`,
    );
  }
  const encoding = typeof content === 'string' ? 'utf8' : (wideEncoding(content) ?? narrowEncoding(content));
  const text = typeof content === 'string' ? content : decode(content, encoding);
  const hasBom = text.startsWith(BOM);
  return { text: hasBom ? text.slice(1) : text, encoding, hasBom };
}

const narrowEncoding = (bytes: Buffer): Encoding => (isUtf8(bytes) ? 'utf8' : 'legacy');

/** UTF-16 shows by its byte order mark, or by a zero in every other byte of the ASCII that source starts with. */
export function wideEncoding(bytes: Buffer): Encoding | undefined {
  if (bytes.length % 2 !== 0 || bytes.length === 0) return undefined;
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf16be';
  if (bytes[0] && bytes[1] === 0 && bytes[2] && bytes[3] === 0) return 'utf16le';
  if (bytes[0] === 0 && bytes[1] && bytes[2] === 0 && bytes[3]) return 'utf16be';
  return undefined;
}

function decode(bytes: Buffer, encoding: Encoding): string {
  if (encoding === 'utf8') return bytes.toString();
  if (['fffe0000', '0000feff'].includes(bytes.toString('hex', 0, 4))) {
    throw new VariantError('The file is encoded as UTF-32. Save it as UTF-8.');
  }
  return encoding === 'legacy' ? bytes.toString('latin1') : decodeWide(bytes, encoding);
}

export const decodeWide = (bytes: Buffer, encoding: Encoding): string =>
  (encoding === 'utf16be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');

/** Text for a reader of text. The code page of an 8-bit file is unknown, so its letters would be a guess. */
export function requireUnicode({ text, encoding }: DecodedText): string {
  if (encoding !== 'legacy' || !/[\x80-\xff]/.test(text)) return text;
  const asUtf8 = Buffer.from(text, 'latin1').toString();
  const offset = asUtf8.indexOf('\uFFFD');
  if (offset === -1) return asUtf8;
  throw new VariantError(
    'The file is not valid UTF-8: its encoding is Latin-1 or another code page, or it is binary. ' +
      'Save it as UTF-8, or leave it out with exclude.',
    createLocator(asUtf8)(offset),
  );
}

/** For a compiler that would read an untouched file in a code page as UTF-8, with us or without. */
export function decodeLeniently(content: Buffer | string): string {
  const { text, encoding } = decodeText(content);
  return encoding === 'legacy' ? content.toString() : text;
}

/** Changed text in the encoding that its file came in. */
export function encodeText({ text, encoding, hasBom }: DecodedText): Buffer {
  const marked = hasBom ? BOM + text : text;
  if (encoding === 'utf16be') return Buffer.from(marked, 'utf16le').swap16();
  return Buffer.from(marked, encoding === 'legacy' ? 'latin1' : encoding);
}

export const BINARY_PROBE_BYTES = 8000;

/** As git decides it: a zero byte near the start. */
export const isBinary = (bytes: Buffer): boolean =>
  bytes.subarray(0, BINARY_PROBE_BYTES).includes(0) && !wideEncoding(bytes);
