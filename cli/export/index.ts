import path from 'node:path';
import { isRecord } from '../../shared/objects';
import { requireWritableFolder, writeFolder } from '../../shared/write';
import { EXIT, type ExitCode } from '../exitCodes';
import { Findings } from '../findings';
import type { Project } from '../project';
import type { View } from '../../variants/view';
import { displayPath } from '../../shared/files/paths';
import { coloursFor, count, withProgress } from '../terminal';
import { planExport } from './plan';

export interface ExportOptions {
  variant?: string;
  out: string;
  strict?: boolean;
  keepLines?: boolean;
}

const BUNDLER_KEYS = ['swaps', 'limits', 'define', 'provide', 'filename', 'sassAssets'] as const;

export async function exportVariant(project: Project, options: ExportOptions): Promise<ExitCode> {
  const view = project.viewOf(options.variant);
  const out = path.resolve(options.out);
  const onlyIfEmpty = { remedy: 'Choose a new or empty folder for --out.' };
  requireWritableFolder(out, onlyIfEmpty);
  project.requireSources();

  const findings = new Findings();
  const files = planExport(project, view, findings, options.keepLines);
  for (const line of findings.lines(coloursFor(process.stderr))) console.error(line);
  if (findings.fail(options.strict || project.isStrict)) {
    console.error('Nothing was written.');
    return EXIT.findings;
  }
  await writeFolder(out, withProgress('Writing', files), onlyIfEmpty);
  console.log(`Wrote ${count(files.length, 'file')} of ${view.name} to ${displayPath(out)}.`);
  const skipped = keysForBundler(view);
  if (skipped.length > 0) console.log(`Not applied, as only a bundler can: ${skipped.join(', ')}.`);
  return EXIT.ok;
}

const keysForBundler = ({ variant }: View): string[] =>
  BUNDLER_KEYS.filter((key) => {
    const value = variant[key];
    // `filename: {}` asks for the defaults.
    return key === 'filename' ? isRecord(value) : Object.keys(value ?? {}).length > 0;
  });
