import { relativePath } from '../../shared/files/paths';
import { count, type Colours } from '../terminal';
import type { Survey } from './survey';

/** A later version only adds keys. */
export function toJson(survey: Survey): string {
  const { root, views } = survey.project;
  const findings = survey.findings
    .sorted()
    .map((finding) => ({ ...finding, file: relativePath(root, finding.file) }));
  const variants = views.map((view) => ({ name: view.name, ...survey.totalsOf(view) }));
  return JSON.stringify({ version: 1, findings, variants }, null, 2);
}

export function toText(survey: Survey, colours: Colours): string {
  const { findings, project, fileCount } = survey;
  const rows = project.views.map((view) => {
    const { filesChanged, linesDropped, filesSwapped } = survey.totalsOf(view);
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
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]!.length));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widthOf(0)) : cell.padStart(widthOf(column));
  return rows.map((row) => row.map(pad).join('  '));
}
