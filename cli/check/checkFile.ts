import { isUtf8 } from 'node:buffer';
import { getOrCreate } from '../../shared/objects';
import { decodeLeniently, wideEncoding } from '../../shared/text/encoding';
import { unlessFaulty } from '../imports/importers';
import { checkConditions } from './checkConditions';
import { checkImports } from './checkImports';
import { checkSyntax, type Result } from './checkSyntax';
import type { Aspect } from './group';
import { Output, runLoaders, type Run } from './runLoaders';
import type { Survey, Use } from './survey';

/** Checks all modules whose bytes come from `origin`. Variants that give the same text share the work on it. */
export function checkFile(origin: string, modules: Use[], survey: Survey): void {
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
  const written = unlessFaulty(() => decodeLeniently(content)) ?? '';
  const aspects = survey.texts.aspectsOf(written, origin);
  const uses = modules.flatMap((use) =>
    use.group.split(...aspects, ...aspectsOfMerge(use, survey)).map((group) => ({ ...use, group })),
  );
  const outputs = new Map<string, Map<string, Output>>();
  const runs: Run[] = [];
  const results: Result[] = [];
  for (const use of uses) {
    const run = runLoaders(source, use, survey);
    if (!run) continue;
    runs.push(run);
    const byText = getOrCreate(outputs, use.file, () => new Map<string, Output>());
    const output = getOrCreate(byText, run.text, () => new Output(run.text, use.file));
    // Without a replacement that imports it, a hidden file's code is not the variant's concern.
    if (use.isHidden) continue;
    results.push({ output, run, use });
    checkImports(output, run, use, survey);
  }
  checkSyntax(source, results, survey);
  checkConditions(source, uses, runs, survey);
}

function aspectsOfMerge({ group: { view }, file }: Use, { texts, project }: Survey): Aspect[] {
  return (view.pipeline.merges.has(file) ? view.partsOf(file) : []).flatMap((part) =>
    texts.aspectsOf(unlessFaulty(() => decodeLeniently(project.disk.read(part))) ?? '', part, true),
  );
}
