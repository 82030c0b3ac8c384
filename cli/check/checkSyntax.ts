import { SCRIPT_EXTENSION } from '../../shared/languageOf';
import { parseScript } from '../../shared/parseScript';
import type { Findings } from '../findings';
import type { Use } from './checkFile';
import type { Output, Run } from './runLoaders';

type ParserError = Error & { pos?: number };

export function findSyntaxError(text: string, file: string): ParserError | undefined {
  if (!SCRIPT_EXTENSION.test(file)) return undefined;
  try {
    return parseScript(text, file).errors?.[0];
  } catch (error) {
    return error as ParserError;
  }
}

export function checkSyntax(output: Output, run: Run, { view }: Use, findings: Findings): void {
  const { error } = output.syntax();
  if (!error) return;
  const cause = error.message.replace(/ \(\d+:\d+\)$/, '').replace(/(?<![.?])$/, '.');
  const message = `The file does not parse: ${cause} See what is left of it with variant-loaders show.`;
  findings.add('error', run.placeOf(error.pos ?? 0), message, view.name);
}
