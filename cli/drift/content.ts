// A file's content, line ends aside.
import { crypto } from '../../shared/libraries';
import { decodeText, encodeText, isBinary, wideEncoding } from '../../shared/text/encoding';

export const withLineEnds = (text: string, lineEnd: string): string => text.replace(/\r\n?|\n/g, lineEnd);

export function normalized(content: Buffer): Buffer {
  if (isBinary(content) || !content.includes('\r')) return content;
  if (!wideEncoding(content)) return Buffer.from(withLineEnds(content.toString('latin1'), '\n'), 'latin1');
  const decoded = decodeText(content);
  return encodeText({ ...decoded, text: withLineEnds(decoded.text, '\n') });
}

/** The name that git gives to that content, so that most repositories find it without a search. */
export function hashOf(content: Buffer): string {
  const bytes = normalized(content);
  return crypto().createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');
}

export const countConflicts = (content: Buffer): number =>
  isBinary(content) ? 0 : (decodeText(content).text.match(/^(?:<{7}|>{7}) /gm)?.length ?? 0);
