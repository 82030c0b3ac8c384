import fs from 'node:fs';
import { VariantError } from '../shared/errors';
import { isRecord } from '../shared/objects';
import { removeOutput, writeOutput } from '../shared/write';
import { replacementIn, type BranchNote, type Note } from '../shared/steps/job';
import { displayPath, relativePath } from '../shared/files/paths';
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
  /** Each merged file, and the layers beneath it, top first. Absent if there is none. */
  merged?: { file: string; beneath: string[] }[];
  /** Only in the reports of earlier versions, whose audit could be unsure whether dropped text had shipped. */
  undecided?: { file: string; line: number }[];
}

export function createReport(notes: NotesByFile, swapped: Replacement[], pipeline: Pipeline): VariantReport {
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
      else if (note.kind === 'merge') (report.merged ??= []).push({ file, beneath: note.beneath });
      else if (note.kind === 'string')
        report.strings.push({
          file: note.layer ?? file,
          key: note.key,
          value: note.value,
          count: note.count,
        });
      else {
        const { line, column, directive, condition, taken } = note;
        report.branches.push({ file: note.layer ?? file, line, column, directive, condition, taken });
      }
    }
    // A partial or a copied file is no module, so ModuleSwapPlugin does not know of its overlay.
    const original = overlays.originalOf(absolute);
    if (original !== absolute && !targets.has(from)) {
      report.modules.push({ from: relativePath(root, original), to: from });
    }
  }
  report.modules.unshift(...swapped);
  return report;
}

/** True also where nothing would be lost: no file, an empty one, or a device such as /dev/stdout. */
function mayBeReplaced(file: string): boolean {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return !stats?.isDirectory();
  const text = fs.readFileSync(file, 'utf8');
  try {
    const report: unknown = JSON.parse(text);
    return isRecord(report) && typeof report.variant === 'string' && Array.isArray(report.branches);
  } catch {
    // Earlier versions wrote in place, so a killed build may have left the start of a report.
    return text.trim() === '' || /^\{\s*"version": 1,\s*"variant":/.test(text);
  }
}

/** Call it before a build starts, so that a wrong path costs no build. */
export function requireReportPath(file: string): void {
  if (mayBeReplaced(file)) return;
  throw new VariantError(
    'This is not a report, so it is not replaced by one. Give the report option another path.',
  ).inFile(displayPath(file));
}

export function writeReport(file: string, report: VariantReport): void {
  requireReportPath(file);
  writeOutput([{ path: file, content: () => ({ content: `${JSON.stringify(report, null, 2)}\n` }) }], []);
}

export function removeReport(file: string): void {
  if (mayBeReplaced(file)) removeOutput([file], []);
}
