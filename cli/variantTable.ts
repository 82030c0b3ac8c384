// How a command that works on several variants ends: a table with a row for each, and one line that sums them up.
import { coloursFor, count } from './terminal';

export interface VariantRow {
  variant: string;
  /** Any other word than `failed` and `stopped` is a success. */
  status: string;
  ms: number;
}

export interface Column<Row> {
  title: string;
  cell(row: Row): string;
  isNumber?: boolean;
}

export const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

/** The variant and its time come before `more`. A failed row is red, and one that `hasWarnings` yellow. */
export function formatTable<Row extends VariantRow>(
  rows: Row[],
  more: Column<Row>[],
  hasWarnings: (row: Row) => boolean = () => false,
): string {
  const { bold, red, yellow } = coloursFor(process.stdout);
  const columns: Column<Row>[] = [
    { title: 'variant', cell: (row) => row.variant },
    { title: 'time', cell: (row) => seconds(row.ms), isNumber: true },
    ...more,
  ];
  const padded = columns.map((column) => {
    const cells = [column.title, ...rows.map((row) => column.cell(row))];
    const width = Math.max(...cells.map((cell) => cell.length));
    return cells.map((cell) => (column.isNumber ? cell.padStart(width) : cell.padEnd(width)));
  });
  const line = (index: number): string =>
    padded
      .map((cells) => cells[index])
      .join('  ')
      .trimEnd();
  const paintOf = (row: Row): typeof red =>
    row.status === 'failed' ? red : hasWarnings(row) ? yellow : String;
  return [bold(line(0)), ...rows.map((row, index) => paintOf(row)(line(index + 1)))].join('\n');
}

/** `words` begin the sentences about the variants that succeeded, and those that were stopped or never started. */
export function formatSummary(
  variants: string[],
  rows: VariantRow[],
  ms: number,
  words: { done: string; stopped: string },
): string {
  const statuses = new Map(rows.map(({ variant, status }) => [variant, status]));
  const having = (status: string): string[] =>
    variants.filter((variant) => (statuses.get(variant) ?? 'stopped') === status);
  const [failed, stopped] = [having('failed'), having('stopped')];
  const done = variants.length - failed.length - stopped.length;
  return [
    `${words.done} ${done} of ${count(variants.length, 'variant')} in ${seconds(ms)}.`,
    failed.length > 0 && coloursFor(process.stdout).red(`Failed: ${failed.join(', ')}.`),
    stopped.length > 0 && `${words.stopped} ${stopped.join(', ')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
