import { relativePath } from '../../shared/files/paths';
import type { View } from '../../variants';
import { count, type Colours } from '../terminal';
import type { Survey } from './survey';

/** A later version only adds keys. */
export function toJson(survey: Survey, views: View[]): string {
  const { root } = survey.project;
  const totals = survey.totalsByVariant();
  const findings = survey.findings
    .sorted()
    .map((finding) => ({ ...finding, file: relativePath(root, finding.file) }));
  const variants = views.map((view) => ({ name: view.name, ...totals.get(view) }));
  return JSON.stringify({ version: 1, findings, variants }, null, 2);
}

export function toText(survey: Survey, views: View[], colours: Colours): string {
  const { findings, project, fileCount } = survey;
  const totals = survey.totalsByVariant();
  const rows = views.map((view) => {
    const { filesChanged, linesDropped, filesSwapped } = totals.get(view)!;
    return [view.name, filesChanged, linesDropped, filesSwapped].map(String);
  });
  const [heading, ...body] = table([['variant', 'files changed', 'lines dropped', 'files swapped'], ...rows]);
  const tally = `${count(findings.count('error'), 'error')} and ${count(findings.count('warning'), 'warning')}`;
  const sections = [
    findings.lines(colours, project.describe),
    [colours.bold(heading), ...body],
    [`${tally} in ${count(fileCount, 'file')}.`],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n');
}

function table(rows: string[][]): string[] {
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((row) => row[column]!.length)));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0]!) : cell.padStart(widths[column]!);
  return rows.map((row) => row.map(pad).join('  '));
}
