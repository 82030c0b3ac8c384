import type { Range } from '../../shared/text/edits';
import { VariantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import type { Locator } from '../../shared/text/position';
import { typoDistance } from '../../shared/options/suggest';
import { closeComment } from './comments';
import { hasCodeAfter, lineAfter } from './nextLine';
import { isTrailer } from './parseCondition';
import { requireClosed, type Directive } from './scanDirectives';
import type { Settings } from './settings';

export interface Observer {
  /** Asked for each condition that is reached, in order. */
  decide(directive: Directive): boolean;
  /** Told of every branch, also inside dead ones. */
  branch?(directive: Directive, taken: boolean): void;
  warn?(warning: VariantError): void;
}

export interface DeadText {
  /** Directives and dead branches, in order, with touching ones merged. */
  dead: Range[];
  /** The outermost conditional blocks. */
  conditionals: Range[];
}

interface Block {
  opening: Directive;
  closer: string;
  isParentLive: boolean;
  isSettled: boolean;
  hasElse: boolean;
}

const BRANCH_WORDS = ['#else', '#elif', '#elseif', '#elifdef', '#elifndef'];

export function findDeadText(
  text: string,
  directives: readonly Directive[],
  settings: Settings,
  observer: Observer,
  locate: Locator,
): DeadText {
  const dead: Range[] = [];
  const conditionals: Range[] = [];
  const open: Block[] = [];
  let openConditionals = 0;
  let isLive = true;
  let droppedLineEnd = -1;

  const mistake = ({ offset }: Directive, reason: string): VariantError =>
    new VariantError(reason, locate(offset));

  /** While a branch is dead, the last range grows up to each directive. */
  function drop({ start, end }: Range): void {
    const last = dead.at(-1);
    if (last && (!isLive || last.end >= start)) last.end = Math.max(last.end, end);
    else dead.push({ start, end });
  }

  function openBlock(opening: Directive, closer: string): Block {
    if (open.length === limits.nesting) {
      throw mistake(opening, `Blocks are nested deeper than the nesting limit of ${limits.nesting}.`);
    }
    const block = { opening, closer, isParentLive: isLive, isSettled: false, hasElse: false };
    open.push(block);
    return block;
  }

  function currentBlock(directive: Directive, closer: string, opener: string): Block {
    const block = open.at(-1);
    if (!block)
      throw mistake(
        directive,
        `${directive.name} without ${opener}. Check the spelling of the ${opener} above.`,
      );
    if (block.closer === closer) return block;
    const { name, offset } = block.opening;
    throw mistake(
      directive,
      `${directive.name} is inside the ${name} of line ${locate(offset).line}. Close that with ${block.closer} first.`,
    );
  }

  function enterBranch(block: Block, directive: Directive): void {
    if (block.hasElse)
      throw mistake(directive, `${directive.name} after #else. #else must be the last branch.`);
    block.hasElse = directive.kind === 'else';
    if (!block.hasElse && isTrailer(directive.argument)) {
      throw mistake(directive, `${directive.name} needs a condition.`);
    }
    isLive = block.isParentLive && !block.isSettled && (block.hasElse || observer.decide(directive));
    block.isSettled ||= isLive;
    observer.branch?.(directive, isLive);
  }

  function closeBlock(directive: Directive, opener: string): Block {
    const block = currentBlock(directive, directive.name, opener);
    open.pop();
    isLive = block.isParentLive;
    return block;
  }

  function report(directive: Directive): void {
    const { comment, argumentOffset, name, offset } = directive;
    const closed = requireClosed(closeComment(text, comment, argumentOffset), name, () => locate(offset));
    drop(closed);
    const message = mistake(directive, `${name} ${text.slice(argumentOffset, closed.bodyEnd).trim()}`.trim());
    if (directive.kind === 'error') throw message;
    observer.warn?.(message);
  }

  function dropNextLine(directive: Directive): void {
    const { name } = directive;
    if (hasCodeAfter(text, directive)) {
      const reason = `${name} drops the next line, and code follows it on its own.`;
      throw mistake(directive, `${reason} Put it alone on the line above the code that is to go.`);
    }
    const line = lineAfter(text, directive);
    if (!line) return;
    if (line.doubt) {
      const reason = `${name} drops only the next line, which ${line.doubt}.`;
      observer.warn?.(mistake(directive, `${reason} Put it directly above the code, or use #if.`));
    }
    droppedLineEnd = line.end;
    drop({ start: line.start, end: line.end });
  }

  for (const directive of directives) {
    const { kind, name } = directive;
    if (kind === 'unknown') {
      const meant = openConditionals > 0 && BRANCH_WORDS.find((word) => typoDistance(name, word) <= 1);
      if (meant)
        observer.warn?.(mistake(directive, `${name} is not a directive. Did you mean #else or #elif?`));
      continue;
    }
    if (kind === 'error' || kind === 'warning') {
      if (openConditionals > 0 && isLive && directive.offset >= dead.at(-1)!.end) report(directive);
      continue;
    }
    if (directive.offset < droppedLineEnd) {
      throw mistake(
        directive,
        `${name} is on a line that the directive above drops. Put it on a line of its own.`,
      );
    }
    if (['else', 'endif', 'remove', 'endremove'].includes(kind) && !isTrailer(directive.argument)) {
      throw mistake(directive, `Only a ; or a comment may follow ${name}.`);
    }
    drop(directive.comment);

    switch (kind) {
      case 'if':
      case 'ifdef':
      case 'ifndef':
        openConditionals++;
        enterBranch(openBlock(directive, '#endif'), directive);
        break;
      case 'elif':
      case 'else':
        enterBranch(currentBlock(directive, '#endif', '#if'), directive);
        break;
      case 'endif': {
        const { opening } = closeBlock(directive, '#if');
        if (--openConditionals === 0)
          conditionals.push({ start: opening.comment.start, end: directive.comment.end });
        break;
      }
      case 'remove':
      case 'start':
        openBlock(directive, settings.blocks.find(({ start }) => start === name)?.end ?? '#endremove');
        isLive = false;
        break;
      case 'endremove':
      case 'end':
        closeBlock(directive, settings.blocks.find(({ end }) => end === name)?.start ?? '#remove');
        break;
      case 'line':
        if (isLive && !settings.lines.get(name.slice(1))) dropNextLine(directive);
    }
  }

  const unclosed = open.at(-1);
  if (unclosed)
    throw mistake(unclosed.opening, `${unclosed.opening.name} is never closed. Add ${unclosed.closer}.`);
  return { dead, conditionals };
}
