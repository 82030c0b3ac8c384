import { createColors } from 'picocolors';

export type Colours = ReturnType<typeof createColors>;

const QUIET_MS = 500;
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY && process.env.TERM !== 'dumb';

export const coloursFor = (stream: NodeJS.WriteStream): Colours =>
  createColors(Boolean(isTerminal(stream)) && !process.env.NO_COLOR);

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

/** Yields the items. On a terminal, a loop that takes long shows how far it is. */
export function* withProgress<Item>(verb: string, items: readonly Item[]): Generator<Item> {
  const { stderr } = process;
  let nextDraw = isTerminal(stderr) ? Date.now() + QUIET_MS : Infinity;
  let hasDrawn = false;
  try {
    for (const [index, item] of items.entries()) {
      if (Date.now() >= nextDraw) {
        stderr.write(`${CLEAR_LINE}${verb} ${index + 1} of ${items.length} files`);
        [nextDraw, hasDrawn] = [Date.now() + REDRAW_MS, true];
      }
      yield item;
    }
  } finally {
    if (hasDrawn) stderr.write(CLEAR_LINE);
  }
}
