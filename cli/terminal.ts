import { createColors } from 'picocolors';
import { VariantError } from '../shared/errors';

export type Colours = ReturnType<typeof createColors>;

const QUIET_MS = 500;
export const REDRAW_MS = 100;
export const CLEAR_LINE = '\r\x1b[K';

export const isTerminal = (stream: NodeJS.WriteStream): boolean =>
  stream.isTTY && process.env.TERM !== 'dumb';

export const coloursFor = (stream: NodeJS.WriteStream): Colours =>
  createColors(Boolean(isTerminal(stream)) && !process.env.NO_COLOR);

/** A user's mistake needs no stack trace. */
export function printError(error: unknown, prefix = ''): void {
  const isExpected = error instanceof VariantError || (error instanceof Error && 'syscall' in error);
  console.error(prefix + coloursFor(process.stderr).red('error:'), isExpected ? error.message : error);
}

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

/** One line on a terminal that says how far some work is, once it has taken a while. */
export class Progress {
  private nextDraw = isTerminal(process.stderr) ? Date.now() + QUIET_MS : Infinity;
  private hasDrawn = false;

  /** `isLong` is for a step that will give no further sign of life. */
  show(text: string, { isLong = false } = {}): void {
    const { stderr } = process;
    if (Date.now() < this.nextDraw && !(isLong && isTerminal(stderr))) return;
    // A line that wraps could not be cleared.
    stderr.write(CLEAR_LINE + text.slice(0, (stderr.columns || Infinity) - 1));
    [this.nextDraw, this.hasDrawn] = [Date.now() + REDRAW_MS, true];
  }

  clear(): void {
    if (this.hasDrawn) process.stderr.write(CLEAR_LINE);
  }
}

/** Yields the items, and shows how far the loop is. */
export function* withProgress<Item>(verb: string, items: readonly Item[]): Generator<Item> {
  const progress = new Progress();
  try {
    for (const [index, item] of items.entries()) {
      progress.show(`${verb} ${index + 1} of ${items.length} files`);
      yield item;
    }
  } finally {
    progress.clear();
  }
}
