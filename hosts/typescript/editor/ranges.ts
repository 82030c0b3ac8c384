import type TS from 'typescript';
import { applyEdits, blank, type Edit, type Range } from '../../../shared/text/edits';

export const rangeOf = ({ start, length }: TS.TextSpan): Range => ({ start, end: start + length });

export const editOf = ({ span, newText }: TS.TextChange): Edit => ({ ...rangeOf(span), text: newText });

export const changeOf = ({ start, end, text }: Edit): TS.TextChange => ({
  span: { start, length: end - start },
  newText: text,
});

/** An empty range overlaps one that it is strictly inside. */
export const overlaps = (a: Range, b: Range): boolean => a.start < b.end && b.start < a.end;

export const holds = ({ start, end }: Range, position: number): boolean =>
  start <= position && position <= end;

/** In order, with those that overlap joined. */
export function merge(ranges: readonly Range[]): Range[] {
  const merged: Range[] = [];
  for (const { start, end } of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

export const blankOut = (text: string, ranges: readonly Range[]): string =>
  applyEdits(
    text,
    merge(ranges).map((range) => ({ ...range, text: blank(text.slice(range.start, range.end)) })),
  );

/** `range` without the white space at its ends. Undefined if that is all. */
export function trim(text: string, { start, end }: Range): Range | undefined {
  const part = text.slice(start, end);
  const first = part.search(/\S/);
  return first < 0 ? undefined : { start: start + first, end: start + part.trimEnd().length };
}

export const applyChanges = (text: string, changes: readonly TS.TextChange[]): string =>
  applyEdits(
    text,
    changes.map(editOf).sort((a, b) => a.start - b.start || a.end - b.end),
  );
