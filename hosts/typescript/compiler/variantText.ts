import { VariantError } from '../../../shared/errors';
import { mappingsCodec } from '../../../shared/libraries';
import { decodeLeniently } from '../../../shared/text/encoding';
import { readMap } from '../../../shared/text/sourceMaps';
import { createRecord, loadFile, type FileRecord, type View } from '../../../variants';

/** A file as a variant has it. */
export interface VariantText {
  /** Where its bytes come from: the file, or its replacement. */
  origin: string;
  /** After a failure, the file as it was written. */
  text: string;
  isChanged: boolean;
  record: FileRecord;
  failure?: VariantError;
}

/** Lines and columns count from 1. */
export interface SourcePlace {
  file: string;
  line: number;
  column: number;
}

export function readVariantText(view: View, file: string): VariantText {
  const record = createRecord(file);
  const given = { origin: file, text: '', isChanged: false, record };
  try {
    const source = view.sourceOf(file);
    [given.text, given.origin] = [decodeLeniently(source.content), view.contentOf(file)];
    const { content } = loadFile(view, file, { source, isCopied: true }, record).source;
    return record.digest ? { ...given, text: decodeLeniently(content), isChanged: true } : given;
  } catch (error) {
    if (!(error instanceof VariantError)) throw error;
    return { ...given, failure: error };
  }
}

/** Where a place in the variant's text was written. Strings move columns, and a replacement is another file. */
export function placeInSource(view: View, { file, line, column }: SourcePlace): SourcePlace {
  const { origin, map } = view.run(file, {
    job: { keepsEncoding: () => true, warn: () => {}, sourceMap: true },
  });
  const segments = mappingsCodec().decode(readMap(map)?.mappings ?? '')[line - 1];
  const segment = segments?.findLast(([start]) => start < column);
  if (!segment || segment.length === 1) return { file: origin, line, column };
  return { file: origin, line: segment[2] + 1, column: segment[3] + 1 };
}
