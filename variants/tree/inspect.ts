// What would make a file of the tree leak or break.
import { readDirectives } from '../../loaders/ifdef/readDirectives';
import type { Source } from '../../shared/steps/job';
import { decodeText, isBinary } from '../../shared/text/encoding';
import { findSyntaxError } from '../../shared/text/findSyntaxError';
import { createLocator, type Position } from '../../shared/text/position';
import { findText } from '../audit/findText';
import { mayHaveImports } from '../imports/findImports';
import type { View } from '../view';
import { warningIn, type Problem } from './problems';

/** The first directive of a file that the variant's steps pass by, unless `exclude` says that it is meant to stay. */
export function findUnresolved(
  { content, origin }: Source,
  { pipeline }: View,
): Pick<Position, 'line' | 'column'> | undefined {
  if (pipeline.isExcluded(origin) || pipeline.config.applied) return undefined;
  if (!content.includes('#') && pipeline.ifdef().blocks.length === 0) return undefined;
  const scanned = readDirectives(content, pipeline.ifdef());
  const first = scanned?.directives.find(({ kind }) => !['unknown', 'error', 'warning'].includes(kind));
  if (!scanned || !first) return undefined;
  const { line, column } = scanned.locate(first.offset);
  return { line, column };
}

/** Changed text comes as a string. */
export const inspectSyntax = ({ content, origin }: Source, file: string): Problem[] =>
  typeof content === 'string' && mayHaveImports(file) && findSyntaxError(content, file)
    ? [warningIn(origin, 'The exported file does not parse. Run check to see where.')]
    : [];

export function inspectLines({ content, origin }: Source, written: Buffer): Problem[] {
  const linesIn = (text: Source['content']): number => decodeText(text).text.split(/\r\n?|\n/).length;
  if (linesIn(content) === linesIn(written)) return [];
  return [
    warningIn(origin, 'A value of strings has a line end, so the lines after it move. Write it on one line.'),
  ];
}

/** Which of `forbid.text` a file or its name holds. */
export function forbiddenTextIn(bytes: Buffer, name: string, { variant }: View): string[] {
  const texts = variant.forbid?.text ?? [];
  if (texts.length === 0) return [];
  return [...new Set([...findText(bytes, name, texts), ...texts.filter((text) => name.includes(text))])];
}

export const inspectText = (bytes: Buffer, name: string, origin: string, view: View): Problem[] =>
  forbiddenTextIn(bytes, name, view).map((text) => ({
    severity: 'error',
    file: origin,
    ...(!isBinary(bytes) && placeOf(text, bytes, origin, view)),
    message: `${name} would hold ${JSON.stringify(text)}, which is forbidden. Put it behind a directive, or forbid the file.`,
    variant: view.name,
  }));

/** Found by its whole line, since the source may hold the text in a dead branch too. */
function placeOf(text: string, result: Buffer, origin: string, { disk }: View): Partial<Problem> {
  const kept = result
    .toString()
    .split('\n')
    .find((candidate) => candidate.includes(text));
  const source = disk.read(origin).toString();
  const start = kept === undefined ? -1 : source.indexOf(kept);
  if (start === -1) return {};
  const { line, column } = createLocator(source)(start + kept!.indexOf(text));
  return { line, column };
}
