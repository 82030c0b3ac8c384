// An edit changes little of a large bundle. Cut at blank lines, the rest is known again, and is not searched again.
import { getOrCreate } from '../../shared/objects';
import type { OutputFile } from './buildResult';
import { decompressed, isUtf8Text, type Content } from './unwrap';

const SHORTEST = 32 * 1024;
/** A segment goes on into the next, so that no key or directive is cut from its words. */
const OVERLAP = 1024;

/** It stays the same object from build to build, as long as its bytes do. */
export class Segment {
  constructor(
    public bytes: Buffer,
    private readonly isWhole = false,
  ) {}

  content(): Content {
    return this.isWhole ? this.bytes : this.bytes.toString();
  }
}

export interface Segmented {
  length: number;
  segments: Segment[];
}

export class Segmenter {
  private current = new Map<OutputFile, Segmented>();
  /** Weak, as a host's file may hold on to all of its build. */
  private before = new WeakMap<OutputFile, Segmented>();
  private byLength = new Map<number, Segment[]>();

  /** Starts on a build. */
  refresh(): void {
    const last = this.current;
    this.before = new WeakMap(last);
    this.current = new Map();
    this.byLength = new Map();
    for (const { segments } of last.values()) {
      for (const segment of segments.length > 1 ? segments : [])
        getOrCreate(this.byLength, segment.bytes.length, () => []).push(segment);
    }
  }

  of(file: OutputFile): Segmented {
    return getOrCreate(this.current, file, () => this.before.get(file) ?? this.cut(file));
  }

  private cut(file: OutputFile): Segmented {
    const bytes = decompressed(file.content(), file.name);
    const { length } = bytes;
    if (length < 2 * SHORTEST || !isUtf8Text(bytes)) return { length, segments: [new Segment(bytes, true)] };
    const next = (text: string, from: number): number => {
      const index = bytes.indexOf(text, from);
      return index < 0 ? length : index;
    };
    const segments: Segment[] = [];
    for (let start = 0; start < length;) {
      const end = next('\n\n', start + SHORTEST);
      segments.push(this.recognise(bytes.subarray(start, next(' ', end + OVERLAP))));
      start = end;
    }
    return { length, segments };
  }

  private recognise(bytes: Buffer): Segment {
    const known = this.byLength.get(bytes.length)?.find((segment) => segment.bytes.equals(bytes));
    // Its earlier bytes would keep all of an earlier bundle in memory.
    return known ? Object.assign(known, { bytes }) : new Segment(bytes);
  }
}
