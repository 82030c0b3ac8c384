// Tools change quotes, spaces and escapes, but leave the words of a text in their order. So text is compared by words.
import { isCommon } from './commonWords';

const ESCAPE =
  /\\{1,8}(?:u\{([\da-f]{1,5})\}|u([\da-f]{4})|x([\da-f]{2}))|&(?:#(\d{1,6})|#x([\da-f]{1,5})|amp|lt|gt|quot|apos|nbsp);|(?:%[\da-f]{2}){1,99}/gi;
const BACKSLASH = 92;

const LETTERS = new Uint8Array(0x10000).fill(1, 0xc0).fill(0, 0x2000, 0x2070).fill(0, 0x3000, 0x3040);
LETTERS.fill(1, 48, 58).fill(1, 65, 91).fill(1, 95, 96).fill(1, 97, 123).fill(0, 0xfeff, 0xff10);

const unescape = (text: string): string =>
  text.replace(ESCAPE, (whole, long?: string, unit?: string, byte?: string, dec?: string, hex?: string) => {
    if (whole.startsWith('%')) return Buffer.from(whole.replaceAll('%', ''), 'hex').toString();
    return String.fromCodePoint(dec ? Number(dec) : parseInt(long ?? unit ?? byte ?? hex ?? '20', 16));
  });

function forEachWord(text: string, visit: (start: number, end: number, hash: number) => void): void {
  const { length } = text;
  let start = -1;
  let hash = 0;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (LETTERS[code] === 1) {
      if (start < 0) {
        start = index;
        hash = 0;
      }
      hash = (Math.imul(hash, 31) + code) | 0;
      continue;
    }
    if (start >= 0) visit(start, index, hash);
    start = -1;
    if (code === BACKSLASH && index + 1 < length && 'nrt'.includes(text[index + 1]!)) index++;
  }
  if (start >= 0) visit(start, length, hash);
}

export function wordsOf(given: string): string[] {
  const text = unescape(given);
  const words: string[] = [];
  forEachWord(text, (start, end) => words.push(text.slice(start, end)));
  return words;
}

/** Words in a row, with a space between them. */
export type Mark = string;

const FEW_MARKS = 200;
const WORTH_A_PATTERN = 20_000;
/** The words of a mark are no further apart. */
const REACH = 500;
const ESCAPED_LETTER = String.raw`\\(?:x|u00|u\{0*)[3-7]|&#|%[3-7]`;

/** A pattern for what a text that holds the mark has as it is: its longest run of ASCII letters that is not common. */
function clueTo(mark: Mark): string {
  const weightOf = (word: string): number => word.length + (word.length > 2 && !isCommon(word) ? 100 : 0);
  return (mark.match(/\w+/g) ?? []).reduce(
    (best, word) => (weightOf(word) > weightOf(best) ? word : best),
    '',
  );
}

/** Looks for any number of marks in one pass. */
export class MarkFinder {
  private readonly marks = new Set<Mark>();
  private readonly beginnings = new Set<string>();
  /** By hash: whether a mark may start with the word. Most words are passed over without being cut out. */
  private readonly starts: Uint8Array;
  private read = 0;
  private clues: RegExp | undefined;

  constructor(marks: Iterable<Mark>, hashBits = 12) {
    this.starts = new Uint8Array(1 << hashBits);
    for (const mark of marks) this.add(mark);
  }

  get size(): number {
    return this.marks.size;
  }

  add(mark: Mark): void {
    if (this.marks.has(mark)) return;
    this.marks.add(mark);
    this.clues = undefined;
    let end = mark.indexOf(' ');
    forEachWord(end < 0 ? mark : mark.slice(0, end), (_, __, hash) => {
      this.starts[hash & (this.starts.length - 1)] = 1;
    });
    for (; end >= 0; end = mark.indexOf(' ', end + 1)) this.beginnings.add(mark.slice(0, end));
  }

  find(texts: Iterable<string>): Set<Mark> {
    const found = new Set<Mark>();
    for (const text of this.size > 0 ? texts : []) {
      for (const stretch of this.stretchesOf(text)) this.search(unescape(stretch), found);
    }
    return found;
  }

  /** A few marks are found sooner by a regular expression, and then read only where it matches. */
  private stretchesOf(text: string): string[] {
    if (this.size > FEW_MARKS || (this.read += text.length) < WORTH_A_PATTERN) return [text];
    this.clues ??= new RegExp([...new Set([...this.marks].map(clueTo)), ESCAPED_LETTER].join('|'), 'g');
    const stretches: [start: number, end: number][] = [];
    const spaceFrom = (index: number): number => text.indexOf(' ', index) + 1 || text.length;
    this.clues.lastIndex = 0;
    for (let match; (match = this.clues.exec(text));) {
      const last = stretches.at(-1);
      const end = spaceFrom(match.index + 2 * REACH);
      if (last && match.index - REACH <= last[1]) last[1] = end;
      else stretches.push([text.lastIndexOf(' ', match.index - REACH) + 1, end]);
      if (end === text.length) break;
      this.clues.lastIndex = end - REACH;
    }
    return stretches.map(([start, end]) => text.slice(start, end));
  }

  private search(text: string, found: Set<Mark>): void {
    const { marks, beginnings, starts } = this;
    const mask = starts.length - 1;
    let begun: string[] = [];
    forEachWord(text, (start, end, hash) => {
      if (begun.length === 0 && starts[hash & mask] === 0) return;
      const word = text.slice(start, end);
      const runs = [word];
      for (const before of begun) runs.push(`${before} ${word}`);
      // A slice would keep the whole text in memory.
      for (const run of runs) if (marks.has(run) && !found.has(run)) found.add(Buffer.from(run).toString());
      begun = runs.filter((run) => beginnings.has(run));
    });
  }
}
