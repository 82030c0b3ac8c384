import { lazy } from '../../shared/libraries';
import type { Source } from '../../shared/steps/job';
import { decodeLeniently } from '../../shared/text/encoding';
import { languageOf, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { createLocator } from '../../shared/text/position';
import { findSyntaxError, withoutJsonComments } from '../../shared/text/findSyntaxError';
import type { Output, Run } from './runLoaders';
import type { Survey, Use } from './survey';

export interface Result {
  output: Output;
  run: Run;
  use: Use;
}

type ParserError = Error & { pos?: number };

const causeOf = ({ message }: ParserError): string =>
  message.replace(/ \(\d+:\d+\)$/, '').replace(/(?<![.?])$/, '.');

const isTrailingComma = (error: ParserError | undefined): boolean =>
  error?.message.startsWith('JSON allows no comma') === true;

/** No dialect of JavaScript has a bracket too many, and JSON that has no comments is read strictly. */
function mayBeDialect({ pos = 0 }: ParserError, text: string, file: string): boolean {
  if (!SCRIPT_EXTENSION.test(file)) return languageOf(file) === 'json' && withoutJsonComments(text) !== text;
  const isBalanced = text.match(/[([{]/g)?.length === text.match(/[)\]}]/g)?.length;
  return isBalanced || !/^[)\]}]?$/.test(text.charAt(pos));
}

/** Reports the syntax errors that variants cause in one source. A file may be written in a syntax that we do not know. */
export function checkSyntax(source: Source, results: Result[], survey: Survey): void {
  const written = lazy(() => {
    const text = decodeLeniently(source.content);
    const error = findSyntaxError(text, source.origin);
    return { error, line: createLocator(text)(error?.pos ?? 0).line };
  });
  const isAsWritten = (error: ParserError, { run, use }: Result): boolean => {
    const own = mayBeDialect(error, run.text, use.file) && written().error;
    if (!own || causeOf(own) !== causeOf(error)) return false;
    if (use.file !== source.origin && parsesOnDisk(use.file, survey)) return false;
    if (isTrailingComma(own)) return true;
    // With all its branches, a sound file may declare a name twice.
    if (
      written().line !== run.placeOf(error.pos ?? 0).line ||
      /already been|Duplicate|Only one/.test(own.message)
    )
      return false;
    const line = createLocator(run.text)(error.pos ?? 0).lineText;
    return !results.some(({ output, run }) => !output.syntax().error && run.text.includes(line));
  };

  for (const result of results) {
    const { output, run, use } = result;
    if (!run.isChanged && source.origin === use.file) continue;
    const { error, pastLimit } = output.syntax();
    if (pastLimit) {
      const message = `The file ${pastLimit.message}, so its syntax is not checked. Split it, or leave it out with exclude.`;
      survey.findings.add('warning', { file: source.origin }, message, use.group.names);
    }
    if (!error || isAsWritten(error, result)) continue;
    const message = `The file does not parse: ${causeOf(error)} See what is left of it with variant-loaders show.`;
    survey.faults.push({ use, place: run.placeOf(error.pos ?? 0), message });
  }
}

const parsesOnDisk = (file: string, { project: { disk } }: Survey): boolean =>
  !findSyntaxError(decodeLeniently(disk.read(file)), file);
