import { VariantError } from '../../../shared/errors';
import { mappingsCodec } from '../../../shared/libraries';
import type { Note } from '../../../shared/steps/job';
import { decodeLeniently } from '../../../shared/text/encoding';
import { readMap } from '../../../shared/text/sourceMaps';
import type { View } from '../../../variants/view';

/** A file as a variant has it. */
export interface Reading {
  /** Where its bytes come from: the file, or its replacement. */
  origin: string;
  /** After a failure, the file as it was written. */
  text: string;
  isChanged: boolean;
  /** It can change while the view's key does not. */
  isVolatile: boolean;
  notes: Note[];
  failure?: VariantError;
}

/** Lines and columns count from 1. */
export interface SourcePlace {
  file: string;
  line: number;
  column: number;
}

const job = { keepsEncoding: () => true, warn: () => {} };

export function readThrough(view: View, file: string): Reading {
  const reading: Reading = { origin: file, text: '', isChanged: false, isVolatile: false, notes: [] };
  const observer = {
    volatile: () => (reading.isVolatile = true),
    note: (note: Note) => reading.notes.push(note),
  };
  try {
    const source = view.sourceOf(file);
    reading.text = decodeLeniently(source.content);
    reading.origin = view.contentOf(file);
    const result = view.observe(observer, () => view.run(file, { source, job }));
    if (result === source) return reading;
    return { ...reading, text: decodeLeniently(result.content), isChanged: true };
  } catch (error) {
    if (!(error instanceof VariantError)) throw error;
    return { ...reading, failure: error };
  }
}

/** Where a place in the variant's text was written. Strings move columns, and a replacement is another file. */
export function placeInSource(view: View, { file, line, column }: SourcePlace): SourcePlace {
  const { origin, map } = view.run(file, { job: { ...job, sourceMap: true } });
  const segments = mappingsCodec().decode(readMap(map)?.mappings ?? '')[line - 1];
  const segment = segments?.findLast(([start]) => start < column);
  if (!segment || segment.length === 1) return { file: origin, line, column };
  return { file: origin, line: segment[2] + 1, column: segment[3] + 1 };
}
