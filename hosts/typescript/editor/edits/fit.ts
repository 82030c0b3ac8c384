// TypeScript takes blanked text for white space, and a directive for a comment that belongs to the code below it.
import type TS from 'typescript';
import type { Edit, Range } from '../../../../shared/text/edits';
import type { Outline } from '../outline';
import { blankOut, changeOf, editOf, merge, overlaps, trim } from '../ranges';

/** A file as its editor saw it. */
export interface Sight {
  outline: Outline;
  hidden: readonly Range[];
  /** The place that the edit is for, if it is in this file. */
  origin?: number;
}

/** The edits, moved off the text that their author did not see. Undefined if one of them cannot do without it. */
export function fit(changes: readonly TS.TextChange[], sight: Sight): TS.TextChange[] | undefined {
  const { outline, hidden } = sight;
  if (outline.fences.length === 0 && hidden.length === 0) return [...changes];
  const seen = blankOut(outline.text, hidden);
  const edits = changes.map(editOf).map((edit) => {
    if (edit.start < edit.end && !hidden.some((range) => overlaps(range, edit))) return edit;
    const code = trim(seen, edit);
    return code ? narrow(edit, code, sight) : place({ ...edit, end: edit.start }, sight);
  });
  if (!edits.every((edit) => edit !== undefined)) return undefined;
  return edits.filter(({ start, end, text }) => start < end || text !== '').map(changeOf);
}

/** Where the line starts, if only spaces are before `position`. */
function lineStartBefore(text: string, position: number): number | undefined {
  let start = position;
  while (text[start - 1] === ' ' || text[start - 1] === '\t') start--;
  return start === 0 || /[\r\n]/.test(text[start - 1]!) ? start : undefined;
}

/** Where the next line starts, if only spaces are after `position`. */
function lineStartAfter(text: string, position: number): number | undefined {
  const rest = /[ \t]*(?:\r\n?|\n)/y;
  rest.lastIndex = position;
  return rest.test(text) ? rest.lastIndex : undefined;
}

/** A replacement takes the white space around its code with it. */
function narrow(edit: Edit, code: Range, { outline: { text }, hidden }: Sight): Edit | undefined {
  if (hidden.some((range) => overlaps(range, code))) return undefined;
  const before = hidden.findLast((range) => range.end > edit.start && range.end <= code.start);
  const after = hidden.find((range) => range.start < edit.end && range.start >= code.end);
  const start = before ? (lineStartAfter(text, before.end) ?? before.end) : edit.start;
  const takesLines = lineStartBefore(text, start) !== undefined;
  const end = after ? (takesLines ? (lineStartBefore(text, after.start) ?? code.end) : code.end) : edit.end;
  return { start, end, text: edit.text };
}

/** Between two pieces of code, new lines can go on either side of a directive. They go with the code that they are for. */
function place(edit: Edit, { outline, hidden, origin }: Sight): Edit | undefined {
  if (edit.text === '') return edit;
  const { text } = outline;
  const isFree = !hidden.some((range) => overlaps(range, edit));
  if (!/\n[ \t]*$/.test(edit.text)) return isFree ? edit : undefined;

  const barriers = merge([...hidden, ...outline.directives]);
  const code = blankOut(text, barriers);
  const gap = {
    start: code.slice(0, edit.start).trimEnd().length,
    end: code.length - code.slice(edit.start).trimStart().length,
  };
  const spots = [
    ...(isFree ? [edit.start] : []),
    ...barriers
      .filter((range) => overlaps(range, gap))
      .flatMap(({ start, end }) => [lineStartBefore(text, start), lineStartAfter(text, end)])
      .filter((spot) => spot !== undefined),
  ];
  const depthOf = (spot: number): number =>
    outline.reaches(spot, origin) ? outline.branchesAt(spot).length : -1;
  const [start] = spots.sort((a, b) => depthOf(b) - depthOf(a));
  if (start === undefined) return undefined;
  return start === edit.start ? edit : { start, end: start, text: edit.text.replace(/[ \t]+$/, '') };
}
