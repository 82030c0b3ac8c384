// Tools change quotes, spaces and escapes, but leave the words of a string in their order. So text is compared by words.
import { unwrap, type Content } from './unwrap';

/** Words in a row, with a space between them. */
export type Fingerprint = string;

const ESCAPE =
  /\\{1,8}(?:u\{([\da-f]{1,5})\}|u([\da-f]{4})|x([\da-f]{2})|[nrt])|&(?:#(\d{1,6})|#x([\da-f]{1,5})|amp|lt|gt|quot|apos|nbsp);|(?:%[\da-f]{2}){1,99}/gi;
/** Letters of any script, without the Unicode blocks of spaces and punctuation. */
const WORD = /[\w\u00c0-\u1fff\u2070-\u2fff\u3040-\ufefe\uff10-\uffff]+/g;

const unescape = (text: string): string =>
  text.replace(ESCAPE, (whole, long?: string, unit?: string, byte?: string, dec?: string, hex?: string) => {
    if (whole.startsWith('%')) return Buffer.from(whole.replaceAll('%', ''), 'hex').toString();
    return String.fromCodePoint(dec ? Number(dec) : parseInt(long ?? unit ?? byte ?? hex ?? '20', 16));
  });

export const wordsOf = (text: string): string[] => unescape(text).match(WORD) ?? [];

/** Which of the fingerprints the contents hold, also in base64. One pass looks for any number of them. */
export function findFingerprints(
  wanted: Iterable<Fingerprint>,
  contents: Iterable<Content>,
): Set<Fingerprint> {
  const missing = new Set(wanted);
  const found = new Set<Fingerprint>();
  const beginnings = new Set<string>();
  for (const one of missing)
    for (let end = one.indexOf(' '); end >= 0; end = one.indexOf(' ', end + 1))
      beginnings.add(one.slice(0, end));

  for (const content of missing.size > 0 ? contents : []) {
    for (const words of unwrap(content).texts.map(wordsOf)) {
      for (let start = 0; start < words.length; start++) {
        for (let run = words[start]!, next = start + 1; ; run += ` ${words[next++]}`) {
          // A slice would keep the whole text in memory.
          if (missing.delete(run)) found.add(Buffer.from(run).toString());
          if (next === words.length || !beginnings.has(run)) break;
        }
      }
    }
    if (missing.size === 0) break;
  }
  return found;
}
