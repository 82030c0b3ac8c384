export interface Position {
  /** Counted from 1, like `column`. */
  line: number;
  column: number;
  lineText: string;
}

export type Locator = (offset: number) => Position;

/** Finds lines as an editor does: LF, CRLF and a lone CR each end one. */
export function createLocator(text: string): Locator {
  const starts = [0];
  const lineEnd = /\r\n?|\n/g;
  let exhausted = false;
  return (offset) => {
    while (!exhausted && starts.at(-1)! <= offset) {
      if (lineEnd.test(text)) starts.push(lineEnd.lastIndex);
      else exhausted = true;
    }
    const index = lastIndexAtOrBefore(starts, offset);
    const start = starts[index]!;
    return { line: index + 1, column: offset - start + 1, lineText: text.slice(start, starts[index + 1]) };
  };
}

/** Binary search in ascending numbers; -1 if all are greater. */
export function lastIndexAtOrBefore(sorted: readonly number[], value: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle]! <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
