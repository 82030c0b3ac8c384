import { displayPath } from '../../shared/files/paths';
import { CLEAR_LINE, coloursFor, count, isTerminal, REDRAW_MS } from '../terminal';
import { formatSummary, formatTable, seconds, type Column } from '../variantTable';
import type { Result } from './result';

interface Row extends Result {
  variant: string;
  ms: number;
}

const COLUMNS: Column<Row>[] = [
  {
    title: 'modules rebuilt',
    cell: (row) => (row.modules > 0 ? `${row.rebuilt} of ${row.modules}` : ''),
    isNumber: true,
  },
  { title: 'size', cell: (row) => (row.status === 'built' ? sizeOf(row.bytes) : ''), isNumber: true },
  { title: 'findings', cell: (row) => (row.status === 'stopped' ? '' : findingsOf(row) || 'none') },
  { title: 'output', cell: (row) => (row.status === 'built' ? foldersOf(row) : row.status) },
];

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
    if (this.showsTable) {
      const table = formatTable(rows, COLUMNS, (row) => row.warnings.length > 0);
      console.log(`${this.said.size > 0 ? '\n' : ''}${table}\n`);
    }
    const words = { done: 'Built', stopped: 'Stopped before writing' };
    console.log(formatSummary(variants, rows, performance.now() - this.start, words));
  }

  /** A message that several variants have is given in full once. */
  private say(label: string, variant: string, message: string): void {
    const first = this.said.get(message);
    const isRepeat = first !== undefined && message.includes('\n');
    const text = isRepeat ? `${message.split('\n', 1)[0]} (as in ${first})` : message;
    console.log(`${label} in ${variant}: ${text.replace(/\n(?=.)/g, '\n  ')}`);
    this.said.set(message, first ?? variant);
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
