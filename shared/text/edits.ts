export interface Range {
  start: number;
  end: number;
}

export interface Edit extends Range {
  text: string;
}

/** `edits` are in order and do not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = '';
  let position = 0;
  for (const edit of edits) {
    result += text.slice(position, edit.start) + edit.text;
    position = edit.end;
  }
  return result + text.slice(position);
}

/** Puts edits in order. Of two that overlap, the earlier or else the longer stays. */
export function withoutOverlaps(edits: readonly Edit[]): Edit[] {
  const insertsFirst = ({ start, end }: Edit): number => (start === end ? Number.MAX_SAFE_INTEGER : end);
  let position = 0;
  return edits
    .toSorted((a, b) => a.start - b.start || insertsFirst(b) - insertsFirst(a))
    .filter(({ start, end }) => {
      if (start < position) return false;
      position = end;
      return true;
    });
}

/** Spaces in place of everything but line ends. */
export const blank = (text: string): string => text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));
