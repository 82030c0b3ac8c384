// Jest has one source map for a file, which must lead through the user's transformer and the variant to what was written.
import type { TransformedSource } from '@jest/transform';
import { applyEdits, type Edit } from '../../shared/text/edits';
import { compose, mapEdits, readMap, withInlineMap, type SourceMap } from '../../shared/text/sourceMaps';

const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json;[^,\n]*,(.*)\s*$/;

/** `before` leads from what the transformer was given to the source. `editsOf` changes what it gave back. */
export function remap(
  result: TransformedSource,
  file: string,
  before: SourceMap | undefined,
  editsOf: (code: string) => Edit[],
): TransformedSource {
  const inline = INLINE_MAP.exec(result.code);
  const code = result.code.slice(0, inline?.index);
  const edits = editsOf(code);
  if (!before && edits.length === 0) return result;
  let map =
    readMap(result.map as SourceMap | string | undefined) ??
    readMap(inline && Buffer.from(inline[1]!, 'base64').toString());
  if (map?.sources.length === 1 && before) map = compose(map, before);
  if (map && edits.length > 0) map = mapEdits(code, edits, file, map);
  const edited = applyEdits(code, edits);
  // A debugger sees only the inline map.
  return { code: map && inline ? withInlineMap(edited, map) : edited, map };
}
