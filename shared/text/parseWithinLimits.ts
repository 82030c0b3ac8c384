import { limits } from '../limits';
import { parseScript, type ScriptTree } from './parseScript';

/** A text that may be sound, and is too much for the parser. The message completes "The file …". */
export class PastLimit extends Error {}

export function parseWithinLimits(text: string, file: string): ScriptTree {
  if (text.length > limits.parsedLength)
    throw new PastLimit(`is over the parsing limit of ${limits.parsedLength} characters`);
  return withinStack(() => parseScript(text, file));
}

export function withinStack<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof RangeError ? new PastLimit("is too much for the parser's stack") : error;
  }
}
