import type { Range } from '../../shared/text/edits';
import { blockCommentAt, lineEndFrom, matchAt } from './comments';
import { PRAGMA } from './commentStyles';
import type { Directive } from './directive';
import { isTrailer } from './parseCondition';

const INDENT = /[^\S\r\n]*(?:\{(?=\/\*))?/y;
const ONLY_PRAGMA = new RegExp(`^\\s*(?://|\\{?/\\*) ?(?:${PRAGMA.source})`);

export interface NextLine extends Range {
  /** Why it cannot be the line that the author meant. */
  doubt?: string;
}

export const hasCodeAfter = (text: string, { comment }: Directive): boolean =>
  !isTrailer(text.slice(comment.end, lineEndFrom(text, comment.end)).replace(/^\s*\}/, ''));

/** The line that a one-line directive stands for. If it starts with a comment, all of that belongs to it. */
export function lineAfter(text: string, { comment }: Directive): NextLine | undefined {
  const lineEnd = lineEndFrom(text, comment.end);
  const start = lineEnd + (text.startsWith('\r\n', lineEnd) ? 2 : 1);
  if (start >= text.length) return undefined;
  const leading = blockCommentAt(text, start + matchAt(INDENT, text, start)!.length);
  const end = lineEndFrom(text, leading?.end ?? start);
  const line = text.slice(start, end);
  const isPragma = ONLY_PRAGMA.test(line) && (!leading || /^[\s}]*$/.test(text.slice(leading.end, end)));
  const doubt = line.trim() === '' ? 'is empty' : isPragma ? 'is only a comment for another tool' : undefined;
  return { start, end, doubt };
}
