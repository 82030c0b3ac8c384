import { closeComment, lineEndFrom } from '../../../loaders/ifdef/comments';
import { opensConditional, type Directive } from '../../../loaders/ifdef/directive';
import { lineAfter } from '../../../loaders/ifdef/nextLine';
import { scanDirectives } from '../../../loaders/ifdef/scanDirectives';
import type { Settings } from '../../../loaders/ifdef/settings';
import type { Range } from '../../../shared/text/edits';
import { holds, merge } from './ranges';

/** The text between two directives of one block, or the line that a one-line directive stands for. */
export interface Branch extends Range {
  /** The block's directives, up to the one that starts this branch. */
  heads: Range[];
  closer?: Range;
}

/** A file's directives, whatever the variant. It holds for a file whose blocks are not balanced, too. */
export class Outline {
  readonly directives: Range[] = [];
  /** Outer ones first. */
  readonly branches: Branch[] = [];
  /** What must stay where it is: directives, the lines that they stand for, and code behind `uncomment`. */
  readonly fences: Range[];

  constructor(
    readonly text: string,
    settings: Settings,
  ) {
    const open: Branch[][] = [];
    const lines: Range[] = [];
    for (const directive of scanDirectives(text, settings).directives) {
      const { kind, comment, argumentOffset } = directive;
      const isMessage = kind === 'error' || kind === 'warning';
      if (kind === 'unknown' || (isMessage && open.length === 0)) continue;
      this.directives.push((isMessage && closeComment(text, comment, argumentOffset)) || comment);
      const line = kind === 'line' ? lineAfter(text, directive) : undefined;
      if (line) {
        this.branches.push({ start: comment.end, end: line.end, heads: [comment] });
        lines.push({ start: comment.start, end: line.end });
      } else if (!isMessage && kind !== 'line') this.follow(directive, open);
    }
    for (const { index } of settings.uncomment ? text.matchAll(settings.uncomment) : [])
      lines.push({ start: index, end: lineEndFrom(text, index) });
    this.fences = merge([...this.directives, ...lines]);
  }

  branchesAt(position: number): Branch[] {
    return this.branches.filter((branch) => holds(branch, position));
  }

  /** Whether every variant that has the text at `origin` has that at `position`. No origin is one that all have. */
  reaches(position: number, origin: number | undefined): boolean {
    return this.branchesAt(position).every((branch) => origin !== undefined && holds(branch, origin));
  }

  private follow({ kind, comment }: Directive, open: Branch[][]): void {
    const opens = opensConditional(kind) || kind === 'remove' || kind === 'start';
    if (opens) open.push([]);
    const block = open.at(-1);
    if (!block) return;
    const last = block.at(-1);
    if (last) last.end = comment.start;
    if (opens || kind === 'elif' || kind === 'else') {
      block.push({ start: comment.end, end: this.text.length, heads: [...(last?.heads ?? []), comment] });
      this.branches.push(block.at(-1)!);
    } else for (const branch of open.pop()!) branch.closer = comment;
  }
}
