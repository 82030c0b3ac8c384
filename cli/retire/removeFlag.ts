// One file's text without the flag.
import type { Expression } from 'acorn';
import { closerOf } from '../../loaders/ifdef/commentStyles';
import { compileCondition } from '../../loaders/ifdef/decideBranch';
import type { Directive } from '../../loaders/ifdef/directive';
import { ConditionError } from '../../loaders/ifdef/parseCondition';
import { removeDeadText } from '../../loaders/ifdef/removeDeadText';
import type { Settings } from '../../loaders/ifdef/settings';
import { VariantError } from '../../shared/errors';
import { applyEdits, type Edit, type Range } from '../../shared/text/edits';
import { createLocator, type Locator } from '../../shared/text/position';
import { readBlocks, type Block, type Branch } from './blocks';
import type { Flag } from './flag';
import { simplify, UNCERTAIN } from './simplify';

export interface Removal {
  text: string;
  /** The conditions that still read the flag. Positions are those of the text as it was. */
  left: VariantError[];
}

interface Verdict {
  branch: Branch;
  /** Where the condition's expression stands. */
  range: Range;
  outcome: ReturnType<typeof simplify>;
}

/** `file` is the path from the context. */
export function removeFlag(text: string, flag: Flag, settings: Settings, file: string): Removal {
  const locate = createLocator(text);
  const remover = new Remover(text, flag, settings, locate);
  for (const block of readBlocks(text, settings, locate, file)) remover.visit(block, false);

  const byStart = (a: Range, b: Range): number => a.start - b.start;
  const edits = [...remover.edits, ...removeDeadText(text, remover.dead.sort(byStart), file)].sort(byStart);
  // Two neighbours may both take the spaces between them.
  for (const [index, edit] of edits.entries()) edit.start = Math.max(edit.start, edits[index - 1]?.end ?? 0);
  return { text: applyEdits(text, edits), left: remover.left };
}

class Remover {
  readonly edits: Edit[] = [];
  /** From a directive to a directive, both included. They go as an export takes them out. */
  readonly dead: Range[] = [];
  readonly left: VariantError[] = [];

  constructor(
    private readonly text: string,
    private readonly flag: Flag,
    private readonly settings: Settings,
    private readonly locate: Locator,
  ) {}

  /** `isNested` tells whether a block that stays is around this one. */
  visit(block: Block, isNested: boolean): void {
    const verdicts: Verdict[] = [];
    for (const branch of block) {
      const verdict = this.judge(branch);
      if (verdict.outcome !== false) verdicts.push(verdict);
      if (verdict.outcome === true) break;
    }
    const [first] = verdicts;
    if (!first) this.drop(block[0]!.directive, block.at(-1)!.next);
    else if (first.outcome !== true) this.keep(block, verdicts);
    else if (isNested || !first.branch.hasMessage) this.unwrap(block, first.branch, isNested);
    else {
      this.leave(block[0]!.directive, 'Outside a block, its #error or #warning would be a plain comment.');
      for (const inner of first.branch.blocks) this.visit(inner, true);
    }
  }

  private judge(branch: Branch): Verdict {
    const { kind, argument, argumentOffset } = branch.directive;
    if (kind === 'else') return { branch, range: { start: 0, end: 0 }, outcome: true };
    try {
      const expression: Expression = compileCondition(argument, this.settings);
      const range = { start: argumentOffset + expression.start, end: argumentOffset + expression.end };
      const outcome = simplify(argument, expression, kind === 'ifdef' || kind === 'ifndef', this.flag);
      return {
        branch,
        range,
        outcome: kind === 'ifndef' && typeof outcome === 'boolean' ? !outcome : outcome,
      };
    } catch (error) {
      if (!(error instanceof ConditionError)) throw error;
      throw new VariantError(error.message, this.locate(argumentOffset + error.offset));
    }
  }

  /** Only the text of one branch stays. */
  private unwrap(block: Block, { directive, next, blocks }: Branch, isNested: boolean): void {
    this.drop(block[0]!.directive, directive);
    let start = directive.comment.end;
    for (const inner of blocks) {
      if (!isNested) this.uncomment(start, inner[0]!.directive.comment.start);
      this.visit(inner, isNested);
      start = inner.at(-1)!.next.comment.end;
    }
    if (!isNested) this.uncomment(start, next.comment.start);
    this.drop(next, block.at(-1)!.next);
  }

  /** The block stays, with the branches that can still be taken. */
  private keep(block: Block, verdicts: Verdict[]): void {
    let from = block[0]!.directive;
    for (const verdict of verdicts) {
      this.cut(from, verdict.branch.directive);
      this.respell(verdict, verdict === verdicts[0]);
      for (const inner of verdict.branch.blocks) this.visit(inner, true);
      from = verdict.branch.next;
    }
    this.cut(from, block.at(-1)!.next);
  }

  private respell({ branch: { directive }, range, outcome }: Verdict, isFirst: boolean): void {
    const { kind, offset, argumentOffset } = directive;
    if (kind === 'else') return;
    const word = this.text.slice(offset, argumentOffset);
    if (typeof outcome === 'boolean') {
      const text = word.replace(
        /(el)(?:se)?\s*if/i,
        (_, start: string) => start + (start === 'EL' ? 'SE' : 'se'),
      );
      return void this.edits.push({ start: offset, end: range.end, text });
    }
    if (outcome === UNCERTAIN) this.leave(directive, 'It cannot be simplified with certainty.');
    const written = this.text.slice(range.start, range.end);
    const condition = outcome === UNCERTAIN ? written : outcome;
    const gap = this.text.slice(argumentOffset, range.start) || (/^[(!]/.test(condition) ? '' : ' ');
    const text = (isFirst ? word.replace(/el(?:se)?\s*(?=if)/i, '') : word) + gap + condition;
    this.edits.push({ start: offset, end: range.end, text });
  }

  private drop(first: Directive, last: Directive): void {
    const previous = this.dead.at(-1);
    if (previous?.end === first.comment.start) previous.end = last.comment.end;
    else this.dead.push({ start: first.comment.start, end: last.comment.end });
  }

  /** Takes out branches, up to a directive that stays. */
  private cut(first: Directive, kept: Directive): void {
    if (first === kept) return;
    const [start, end] = [first, kept].map((directive) => this.ownLineStart(directive));
    if (start !== undefined && end !== undefined) return void this.edits.push({ start, end, text: '' });
    // A line comment must go on standing alone on its line.
    const lineEnd = closerOf(kept.comment.opener) ? '' : /\r\n?|\n/.exec(this.text)![0];
    this.edits.push({ start: first.comment.start, end: kept.comment.start, text: lineEnd });
  }

  /** Undefined if more than a JSX brace stands before the directive's comment. */
  private ownLineStart({ comment }: Directive): number | undefined {
    const { column, lineText } = this.locate(comment.start);
    return /^\s*\{?$/.test(lineText.slice(0, column - 1)) ? comment.start - column + 1 : undefined;
  }

  /** Code that every variant has need not be hidden from editors. */
  private uncomment(from: number, to: number): void {
    if (!this.settings.uncomment) return;
    for (const { 0: prefix, index } of this.text.slice(from, to).matchAll(this.settings.uncomment)) {
      const end = from + index + prefix.length;
      if (/[\r\n]/.test(this.text.charAt(from + index - 1)))
        this.edits.push({ start: end - prefix.trimStart().length, end, text: '' });
    }
  }

  private leave({ offset }: Directive, reason: string): void {
    const message = `This still reads ${this.flag.name}. ${reason} Rewrite it by hand.`;
    this.left.push(new VariantError(message, this.locate(offset)));
  }
}
