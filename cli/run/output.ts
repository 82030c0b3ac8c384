// What `run` prints for one variant. It goes to stderr, so that stdout is the command's alone.
import type { ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { TreeReport } from '../../variants';
import { findingsOf } from '../project/treeProblems';
import { coloursFor, printError } from '../terminal';

export class Output {
  private readonly colours = coloursFor(process.stderr);
  private readonly prefix: string;
  private told = new Set<string>();

  /** With a label, several commands share the terminal, and each line says whose it is. */
  constructor(label?: string) {
    this.prefix = label === undefined ? '' : `${this.colours.dim(`[${label}]`)} `;
  }

  get isShared(): boolean {
    return this.prefix !== '';
  }

  heading(text: string): void {
    console.error(this.colours.bold(text));
  }

  note(text: string): void {
    console.error(this.prefix + text);
  }

  /** A problem is told when it appears, and not again with each save. */
  report({ problems, notes }: TreeReport): void {
    const lines = findingsOf(problems).lines(this.colours);
    for (const line of [...lines.filter((one) => !this.told.has(one)), ...notes]) this.note(line);
    this.told = new Set(lines);
  }

  error(error: unknown): void {
    printError(error, this.prefix);
  }

  relay({ stdout, stderr }: ChildProcess): void {
    for (const [input, output] of [
      [stdout, process.stdout],
      [stderr, process.stderr],
    ] as const)
      if (input)
        createInterface({ input, crlfDelay: Infinity }).on('line', (line) =>
          output.write(`${this.prefix}${line}\n`),
        );
  }
}
