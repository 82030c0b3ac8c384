import { isUtf8 } from 'node:buffer';
import { getOrCreate } from '../../shared/objects';
import { wideEncoding } from '../../shared/text/encoding';
import { checkConditions } from './checkConditions';
import { checkImports } from './checkImports';
import { checkSyntax, type Result } from './checkSyntax';
import { Output, runLoaders, type Run } from './runLoaders';
import type { Survey, Use } from './survey';

/** Checks all modules whose bytes come from `origin`. Variants that give the same text share the work on it. */
export function checkFile(origin: string, uses: Use[], survey: Survey): void {
  const { findings, project } = survey;
  survey.fileCount++;
  let content: Buffer | string;
  try {
    content = project.disk.read(origin);
  } catch (error) {
    survey.isIncomplete = true;
    return findings.addError('error', origin, error);
  }
  if (isUtf8(content) && !wideEncoding(content)) content = content.toString();

  const source = { content, origin };
  const outputs = new Map<string, Map<string, Output>>();
  const runs: Run[] = [];
  const results: Result[] = [];
  for (const use of uses) {
    const run = runLoaders(source, use, survey);
    if (!run) continue;
    runs.push(run);
    // Without a replacement that imports it, a hidden file's code is not the variant's concern.
    if (use.isHidden) continue;
    const byText = getOrCreate(outputs, use.file, () => new Map<string, Output>());
    const output = getOrCreate(byText, run.text, () => new Output(run.text, use.file, project.disk));
    results.push({ output, run, use });
    checkImports(output, run, use, survey);
  }
  checkSyntax(source, results, survey);
  checkConditions(source, uses, runs, survey);
}
