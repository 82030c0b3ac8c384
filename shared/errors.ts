import type { Position } from './text/position';

const FRAME_WIDTH = 100;

/** A user's mistake: where it is, what it is and what to do about it. */
export class VariantError extends Error {
  override readonly name = 'VariantError';
  /** Bundlers print the message alone when this is set. */
  readonly hideStack = true;
  readonly line?: number;
  readonly column?: number;
  readonly frame?: string;
  // Not `file`: bundlers read that property and would print the path twice.
  path?: string;

  constructor(
    readonly reason: string,
    position?: Position,
  ) {
    super();
    this.line = position?.line;
    this.column = position?.column;
    this.frame = position && codeFrame(position);
    this.message = this.format();
  }

  /** Names the file, unless code closer to the mistake already has. */
  inFile(path: string | undefined): this {
    this.path ??= path;
    this.message = this.format();
    return this;
  }

  /** webpack-cli prints what a config throws with `inspect`, which would add a stack and every property. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.name}: ${this.message}`;
  }

  private format(): string {
    const place = [this.path, this.line, this.column].filter((part) => part !== undefined).join(':');
    return [place ? `${place}  ${this.reason}` : this.reason, this.frame].filter(Boolean).join('\n');
  }
}

function codeFrame({ line, column, lineText }: Position): string {
  const from = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0;
  const shown = lineText
    .slice(from, from + FRAME_WIDTH)
    .replace(/\s/g, ' ')
    .trimEnd();
  const gutter = ' '.repeat(String(line).length);
  return `  ${line} | ${shown}\n  ${gutter} | ${' '.repeat(column - 1 - from)}^`;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
