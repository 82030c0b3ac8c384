import fs from 'node:fs/promises';
import path from 'node:path';
import { replacementIn, type BranchNote, type Note } from '../shared/steps/job';
import { relativePath } from '../shared/files/paths';
import type { Finding } from './audit/build';
import type { Pipeline } from './view/pipeline';

/** By absolute path. */
export type NotesByFile = Map<string, Note[]>;

export interface Replacement {
  /** A path from the context with `/`, or the request as written. */
  from: string;
  /** `false` for an empty module. */
  to: string | false;
}

/** Paths start at the context. A later version only adds to this one. */
export interface VariantReport {
  version: 1;
  variant: string;
  branches: ({ file: string } & Omit<BranchNote, 'kind'>)[];
  strings: { file: string; key: string; value: string; count: number }[];
  files: { from: string; to: string }[];
  modules: Replacement[];
  /** Dropped text of which the audit could not tell whether it shipped. Absent if there is none. */
  undecided?: { file: string; line: number }[];
}

export function createReport(
  notes: NotesByFile,
  swapped: Replacement[],
  pipeline: Pipeline,
  findings: Finding[] = [],
): VariantReport {
  const { root, variant, overlays } = pipeline;
  const report: VariantReport = {
    version: 1,
    variant: variant.name,
    branches: [],
    strings: [],
    files: [],
    modules: [],
  };
  const targets = new Set(swapped.map(({ to }) => to));

  for (const absolute of [...notes.keys()].sort()) {
    const from = relativePath(root, absolute);
    // Lines are those of the replacement.
    const file = replacementIn(notes.get(absolute)) ?? from;
    for (const note of notes.get(absolute)!) {
      if (note.kind === 'file') report.files.push({ from, to: note.replacement });
      else if (note.kind === 'string')
        report.strings.push({ file, key: note.key, value: note.value, count: note.count });
      else {
        const { line, column, directive, condition, taken } = note;
        report.branches.push({ file, line, column, directive, condition, taken });
      }
    }
    // A partial or a copied file is no module, so ModuleSwapPlugin does not know of its overlay.
    const original = overlays.originalOf(absolute);
    if (original !== absolute && !targets.has(from)) {
      report.modules.push({ from: relativePath(root, original), to: from });
    }
  }
  report.modules.unshift(...swapped);
  const undecided = findings
    .flatMap((finding) => finding.undecided ?? [])
    .map(({ file, line }) => ({ file: relativePath(root, file), line }));
  if (undecided.length === 0) return report;
  const isSure = ({ file, line }: { file: string; line: number }): boolean =>
    !undecided.some((one) => one.file === file && one.line === line);
  return { ...report, branches: report.branches.filter(isSure), undecided };
}

export async function writeReport(file: string, report: VariantReport): Promise<void> {
  await fs.mkdir(path.dirname(file), { recursive: true });
  await fs.writeFile(file, `${JSON.stringify(report, null, 2)}\n`);
}
