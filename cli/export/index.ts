import path from 'node:path';
import { displayPath } from '../../shared/files/paths';
import { requireWritableFolder, writeFolder } from '../../shared/write';
import { findExcludedInBuilds, listSources, planTree } from '../../variants';
import { EXIT, type ExitCode } from '../exitCodes';
import type { Project } from '../project';
import { findingsOf, problemsOfConfig } from '../project/treeProblems';
import { coloursFor, count, withProgress } from '../terminal';

export interface ExportOptions {
  variant?: string;
  out: string;
  strict?: boolean;
  keepLines?: boolean;
}

export async function exportVariant(given: Project, options: ExportOptions): Promise<ExitCode> {
  const { name } = given.viewOf(options.variant);
  const out = path.resolve(options.out);
  const onlyIfEmpty = { remedy: 'Choose a new or empty folder for --out.' };
  requireWritableFolder(out, onlyIfEmpty);
  const treeOptions = { purpose: 'export', keepLines: options.keepLines } as const;
  const sources = listSources(given, name, treeOptions);
  const { project, view, scope } = sources;
  project.requireSources();

  const plan = planTree(sources, treeOptions, { track: (entries) => withProgress('Reading', entries) });
  const findings = findingsOf([
    ...problemsOfConfig(project, view),
    ...plan.problems,
    ...findExcludedInBuilds(plan, sources),
  ]);
  for (const line of findings.lines(coloursFor(process.stderr))) console.error(line);
  if (findings.fail(options.strict || project.isStrict)) {
    console.error('Nothing was written.');
    return EXIT.findings;
  }
  const files = [...plan.files].flatMap(([file, { content }]) => (content ? { name: file, ...content } : []));
  await writeFolder(out, withProgress('Writing', files), onlyIfEmpty);
  console.log(`Wrote ${count(files.length, 'file')} of ${name} to ${displayPath(out)}.`);
  if (scope.top !== project.root)
    console.log(
      `The project needs its workspace, so it is in ${displayPath(path.join(out, path.relative(scope.top, project.root)))}.`,
    );
  for (const note of plan.notes) console.log(note);
  return EXIT.ok;
}
