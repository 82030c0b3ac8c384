// The source tree as the audit needs it: what the variant keeps of each file, and what it leaves out.
import { VariantError } from '../../shared/errors';
import { withoutStacks } from '../../shared/files/files';
import { getOrCreate } from '../../shared/objects';
import { decodeText } from '../../shared/text/encoding';
import type { Position } from '../../shared/text/position';
import type { View } from '../view';
import { isTextFile } from '../view/isTextFile';
import { findDroppedBlocks, type DroppedBlock } from './droppedBlocks';
import { textOf, type Content } from './unwrap';
import type { Fingerprint } from './fingerprints';

/** Text that must not ship: a block, or a whole file. */
export interface ExcludedText {
  file: string;
  /** `foreign` is a file of another variant's overlay. */
  kind: 'block' | 'replaced' | 'forbidden' | 'foreign';
  text: string;
  position?: Position;
  /** For a block: its directive and the words beside it. */
  verbatim?: Fingerprint;
}

interface Known {
  stamp: unknown;
  blocks?: ExcludedText[];
  whole?: ExcludedText;
  lookalikes?: VariantError[];
}

/** A file that only might have been read is not worth more. */
const LARGEST_UNASKED = 2 * 1024 * 1024;
const QUIET = { warning: () => {} };

export class ExcludedTextIndex {
  private readonly known = new Map<string, Known>();
  private stamps = new Map<string, unknown>();

  constructor(public view: View) {}

  /** Starts on a build. A file is read again when its stamp changes; without one, when its time or size does. */
  refresh(view: View, stamps: Map<string, unknown>): void {
    [this.view, this.stamps] = [view, stamps];
  }

  /** Undefined for a folder, and for a file that is gone, virtual or unreadable. */
  bytesOf(file: string): Buffer | undefined {
    return unlessFaulty(() => this.view.disk.read(file));
  }

  sizeOf(file: string): number | undefined {
    return this.statOf(file)?.size;
  }

  isWorthReading(file: string): boolean {
    return (this.sizeOf(file) ?? Infinity) <= LARGEST_UNASKED;
  }

  /** The file that the variant has in its place: itself, another, or `false` for nothing. */
  standInOf(file: string): string | false {
    const { view } = this;
    if (view.keepsItsPlace(file)) return file;
    const found = unlessFaulty(() => view.locate(file, undefined, 'exact'));
    return found !== false && (unlessFaulty(() => view.contentOf(found ?? file)) ?? file);
  }

  /** The file that a module's bytes come from. */
  contentOf(file: string): string {
    return unlessFaulty(() => this.view.contentOf(file)) ?? file;
  }

  /** What the variant keeps of the file itself, whatever covers it. */
  keptContentOf(file: string): Content {
    const { view } = this;
    const blocks = view.pipeline.covers(file) ? [] : this.droppedBlocksOf(file);
    if (blocks.length > 0) {
      const { text } = decodeText(this.bytesOf(file)!);
      const starts = [0, ...blocks.map(({ end }) => end)];
      return starts.map((start, index) => text.slice(start, blocks[index]?.start)).join('\n');
    }
    const run = (): Content => view.run(file, { job: { keepsEncoding: () => true } }).content;
    return unlessFaulty(() => view.observe(QUIET, run)) ?? '';
  }

  /** `content` spares reading the file, if the caller has it as it was written. */
  blocksOf(file: string, content?: () => Content | undefined): ExcludedText[] {
    const known = this.knownOf(file);
    return (known.blocks ??= this.droppedBlocksOf(file, content).map(({ body, position, verbatim }) => ({
      file,
      kind: 'block',
      text: body,
      position,
      verbatim,
    })));
  }

  lookalikesOf(file: string, find: () => VariantError[]): VariantError[] {
    return (this.knownOf(file).lookalikes ??= find());
  }

  wholeOf(file: string, kind: ExcludedText['kind']): ExcludedText {
    const known = this.knownOf(file);
    if (known.whole?.kind === kind) return known.whole;
    const text = isTextFile(file) ? textOf(this.bytesOf(file) ?? '') : '';
    return (known.whole = { file, kind, text });
  }

  private droppedBlocksOf(file: string, content?: () => Content | undefined): DroppedBlock[] {
    const { pipeline } = this.view;
    if (pipeline.isExcluded(file) || !isTextFile(file)) return [];
    return findDroppedBlocks(content?.() ?? this.bytesOf(file) ?? '', file, pipeline);
  }

  private knownOf(file: string): Known {
    const stamp = getOrCreate(this.stamps, file, () => {
      const stats = this.statOf(file);
      return `${stats?.mtimeMs} ${stats?.size}`;
    });
    let known = this.known.get(file);
    if (!known || known.stamp !== stamp) this.known.set(file, (known = { stamp }));
    return known;
  }

  private statOf(file: string): { size: number; mtimeMs: number } | undefined {
    const stats = unlessFaulty(() => withoutStacks(() => this.view.disk.fs.statSync(file)));
    return stats?.isFile() ? stats : undefined;
  }
}

/** What is wrong with a file that the build uses is reported by the step that meets it. */
function unlessFaulty<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    if (error instanceof VariantError || (error as NodeJS.ErrnoException).code) return undefined;
    throw error;
  }
}
