import { displayPath } from '../../shared/files/paths';
import { CLEAR_LINE, coloursFor, count, isTerminal, REDRAW_MS } from '../terminal';
import type { Result } from './result';

interface Row extends Result {
  variant: string;
  ms: number;
}

/** On a terminal, progress and then a table. Elsewhere, a line for each variant as it ends. */
export class Reporter {
  private readonly colours = coloursFor(process.stdout);
  private readonly showsTable = isTerminal(process.stdout);
  private readonly showsProgress = isTerminal(process.stderr);
  private readonly rows: Row[] = [];
  /** Each note and message, with the first variant that had it. */
  private readonly said = new Map<string, string>();
  private readonly start = performance.now();
  private nextDraw = 0;

  constructor(private readonly variants: string[]) {}

  progress(variant: string, modules: number): void {
    if (!this.showsProgress || (modules > 0 && Date.now() < this.nextDraw)) return;
    // A build that was given up may still report.
    if (variant !== this.variants[this.rows.length]) return;
    this.nextDraw = Date.now() + REDRAW_MS;
    const line = `Building ${variant} (${this.rows.length + 1} of ${this.variants.length}): ${count(modules, 'module')}`;
    // A line that wraps cannot be cleared.
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || Infinity) - 1));
  }

  add(variant: string, result: Result, ms: number): void {
    const { red, yellow, dim } = this.colours;
    const row = { ...result, variant, ms };
    this.rows.push(row);
    if (this.showsProgress) process.stderr.write(CLEAR_LINE);
    for (const note of result.notes) {
      if (!this.said.has(note)) console.log(`${dim('note:')} ${note}`);
      this.said.set(note, variant);
    }
    for (const message of result.warnings) this.say(yellow('warning'), variant, message);
    for (const message of result.errors) this.say(red('error'), variant, message);
    if (!this.showsTable) console.log(lineOf(row));
  }

  finish(): void {
    const { rows, variants } = this;
    if (this.showsTable) console.log(`${this.said.size > 0 ? '\n' : ''}${this.table()}\n`);
    const having = (status: Row['status']): string[] =>
      rows.filter((row) => row.status === status).map(({ variant }) => variant);
    const left = [...having('stopped'), ...variants.slice(rows.length)];
    const sentences = [
      `Built ${having('built').length} of ${count(variants.length, 'variant')} in ${seconds(performance.now() - this.start)}.`,
      having('failed').length > 0 && this.colours.red(`Failed: ${having('failed').join(', ')}.`),
      left.length > 0 && `Stopped before writing ${left.join(', ')}.`,
    ];
    console.log(sentences.filter(Boolean).join(' '));
  }

  /** A message that several variants have is given in full once. */
  private say(label: string, variant: string, message: string): void {
    const first = this.said.get(message);
    const isRepeat = first !== undefined && message.includes('\n');
    const text = isRepeat ? `${message.split('\n', 1)[0]} (as in ${first})` : message;
    console.log(`${label} in ${variant}: ${text.replace(/\n(?=.)/g, '\n  ')}`);
    this.said.set(message, first ?? variant);
  }

  private table(): string {
    const { bold, red, yellow } = this.colours;
    const cells = [
      ['variant', 'time', 'modules rebuilt', 'size', 'findings', 'output'],
      ...this.rows.map((row) => [
        row.variant,
        seconds(row.ms),
        row.modules > 0 ? `${row.rebuilt} of ${row.modules}` : '',
        row.status === 'built' ? sizeOf(row.bytes) : '',
        row.status === 'stopped' ? '' : findingsOf(row) || 'none',
        row.status === 'built' ? foldersOf(row) : row.status,
      ]),
    ];
    const pad = (cell: string, column: number): string => {
      const width = Math.max(...cells.map((row) => row[column]!.length));
      return column >= 1 && column <= 3 ? cell.padStart(width) : cell.padEnd(width);
    };
    const paints = this.rows.map((row) =>
      row.errors.length > 0 ? red : row.warnings.length > 0 ? yellow : String,
    );
    return cells.map((row, index) => [bold, ...paints][index]!(row.map(pad).join('  ').trimEnd())).join('\n');
  }
}

function lineOf(row: Row): string {
  if (row.status === 'stopped') return `${row.variant}: stopped`;
  const facts =
    row.status === 'built'
      ? [
          `built in ${seconds(row.ms)}`,
          `${row.rebuilt} of ${count(row.modules, 'module')} rebuilt`,
          `${sizeOf(row.bytes)} in ${foldersOf(row)}`,
        ]
      : [`failed in ${seconds(row.ms)}`];
  return `${row.variant}: ${[...facts, findingsOf(row) || 'no findings'].join(', ')}`;
}

const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

const sizeOf = (bytes: number): string =>
  bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

const foldersOf = ({ folders }: Row): string => folders.map(displayPath).join(' and ');

const findingsOf = ({ errors, warnings }: Row): string =>
  [
    errors.length > 0 && count(errors.length, 'error'),
    warnings.length > 0 && count(warnings.length, 'warning'),
  ]
    .filter(Boolean)
    .join(', ');
