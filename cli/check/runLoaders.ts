import path from 'node:path';
import { Mismatch } from '../../loaders/ifdef/mismatches';
import { VariantError } from '../../shared/errors';
import type { Job, Note, Source } from '../../shared/steps/job';
import { lazy, mappingsCodec } from '../../shared/libraries';
import { createLocator, lastIndexAtOrBefore } from '../../shared/text/position';
import { readMap } from '../../shared/text/sourceMaps';
import { decodeText } from '../../shared/text/encoding';
import type { Place } from '../findings';
import { findImports } from '../../variants';
import { judgeSyntax } from '../../shared/text/findSyntaxError';
import type { Survey, Use } from './survey';

/** A module after a variant's loaders. */
export interface Run {
  text: string;
  isChanged: boolean;
  notes: Note[];
  /** Where an offset of `text` is in the file that the user wrote. */
  placeOf(offset: number): Place;
}

/** What is known of a text, whichever variants give it. */
export class Output {
  readonly imports = lazy(() => findImports(this.text, this.file));
  readonly syntax = lazy(() => judgeSyntax(this.text, this.file));

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}
}

const textOf = ({ content }: Source): string => decodeText(content).text;

/** Reports the loaders' errors and warnings, and adds to the variant's totals. */
export function runLoaders(source: Source, use: Use, survey: Survey): Run | undefined {
  const { group, isHidden } = use;
  // A merge speaks of the layers beneath too.
  const fileOf = (error: VariantError): string =>
    error.path ? path.resolve(group.view.root, error.path) : source.origin;
  const notes: Note[] = [];
  const totals = survey.totalsOf(group);
  try {
    const { result, resolved } = apply(source, use, {
      note: (note) => notes.push(note),
      warn: (warning) => {
        // `checkConditions` reports those, once for all variants.
        if (!(warning instanceof Mismatch))
          survey.findings.addError('warning', fileOf(warning), warning, group.names);
      },
    });
    for (const note of notes) {
      if (note.kind === 'string') survey.usedStrings.add(note.key);
      if (note.kind !== 'branch') continue;
      const file = note.layer ? path.resolve(group.view.root, note.layer) : source.origin;
      survey.addFeature([file, note.line, note.column, note.taken].join(), group, use.file);
    }
    const isChanged = result !== source;
    if (isChanged && !isHidden) totals.filesChanged++;
    if (resolved !== source && !isHidden)
      totals.linesDropped += countBlanked(textOf(source), textOf(resolved));
    const tracer = lazy(() => createTracer(source, use));
    return { text: textOf(result), isChanged, notes, placeOf: (offset) => tracer()(offset) };
  } catch (error) {
    survey.isIncomplete = true;
    if (!(error instanceof VariantError)) throw error;
    const place = { file: fileOf(error), line: error.line, column: error.column };
    survey.faults.push({ use, place, message: error.reason });
    return undefined;
  }
}

/** `resolved` is the source just after ifdef. */
function apply(
  source: Source,
  { group: { view }, file }: Use,
  overrides: Partial<Job>,
): { result: Source; resolved: Source } {
  let resolved = source;
  const result = view.run(file, {
    source,
    job: overrides,
    adapt: (step, name) => {
      // The source is the replacement's already.
      if (name === 'file-replace') return undefined;
      return name === 'ifdef' ? (...args) => (resolved = step(...args) as Source) : step;
    },
  });
  return { result, resolved };
}

function countBlanked(before: string, after: string): number {
  // A JSX directive leaves its braces.
  const [was, is] = [before, after].map((text) => text.split(/\r\n?|\n/));
  return is!.filter((line, index) => line !== was![index] && /^[\s{}]*$/.test(line)).length;
}

/** Maps are slow to make, so the loaders run again for the few files that have a finding. */
function createTracer(source: Source, use: Use): Run['placeOf'] {
  const { result } = apply(source, use, { sourceMap: true, warn: () => {} });
  const map = readMap(result.map);
  const original = textOf(source);
  const locate = createLocator(original);
  if (!map) return (offset) => ({ file: source.origin, ...locate(offset) });

  const lines = mappingsCodec().decode(map.mappings);
  const [starts, originalStarts] = [lineStarts(textOf(result)), lineStarts(original)];
  return (offset) => {
    const index = lastIndexAtOrBefore(starts, offset);
    const [, , line = index, column = 0] =
      lines[index]?.findLast(([start]) => start <= offset - starts[index]!) ?? [];
    return { file: source.origin, ...locate((originalStarts[line] ?? original.length) + column) };
  };
}

/** A map's lines end at LF alone. */
const lineStarts = (text: string): number[] => [
  0,
  ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1),
];
