import type { Output, Run } from './runLoaders';
import type { Survey, Use } from './survey';

export function checkSyntax(output: Output, run: Run, use: Use, survey: Survey): void {
  const { error, pastLimit } = output.syntax();
  if (pastLimit) {
    const message = `The file ${pastLimit.message}, so its syntax is not checked. Split it, or leave it out with exclude.`;
    survey.findings.add('warning', { file: use.view.contentOf(use.file) }, message, use.view.name);
  }
  if (!error) return;
  const cause = error.message.replace(/ \(\d+:\d+\)$/, '').replace(/(?<![.?])$/, '.');
  const message = `The file does not parse: ${cause} See what is left of it with variant-loaders show.`;
  survey.faults.push({ use, place: run.placeOf(error.pos ?? 0), message });
}
