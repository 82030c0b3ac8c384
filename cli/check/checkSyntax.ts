import type { Findings } from '../findings';
import type { Output, Run } from './runLoaders';
import type { Use } from './survey';

export function checkSyntax(output: Output, run: Run, { view }: Use, findings: Findings): void {
  const { error } = output.syntax();
  if (!error) return;
  const cause = error.message.replace(/ \(\d+:\d+\)$/, '').replace(/(?<![.?])$/, '.');
  const message = `The file does not parse: ${cause} See what is left of it with variant-loaders show.`;
  findings.add('error', run.placeOf(error.pos ?? 0), message, view.name);
}
