import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { lazy, mappingsCodec } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import type { SourceMap } from '../../shared/text/sourceMaps';

/**
 * Takes dead text out of a map that came with the file: its mappings, its names and its `sourcesContent`.
 * `blankSource` gives a source with the same branches blanked, or null if it cannot.
 */
export function scrubMap(
  map: SourceMap,
  before: string,
  after: string,
  blankSource: (content: string) => string | null,
): SourceMap {
  const contents = (map.sourcesContent ?? []).map((content) => (content ? blankSource(content) : content));
  const contentLines = contents.map((content) => lazy(() => content?.split('\n') ?? []));
  const [linesBefore, linesAfter] = [before.split('\n'), after.split('\n')];
  const names = new Map<number, number>();

  const keep = (segment: SourceMapSegment, line: number): boolean => {
    const [column, source, sourceLine, sourceColumn] = segment;
    if (linesBefore[line]?.[column] === linesAfter[line]?.[column]) return true;
    // Dead text that comes from a place which is not blank: that source cannot be shown at all.
    const original =
      source === undefined ? undefined : contentLines[source]?.()[sourceLine!]?.[sourceColumn!];
    if (original?.trim() && !'</-!>'.includes(original)) contents[source!] = null;
    return false;
  };
  const segments = mappingsCodec()
    .decode(map.mappings)
    .map((line, index) => line.filter((segment) => keep(segment, index)));
  for (const line of segments) {
    for (const segment of line) {
      if (segment.length === 5) segment[4] = getOrCreate(names, segment[4], () => names.size);
    }
  }
  return {
    ...map,
    sourcesContent: map.sourcesContent && contents,
    names: [...names.keys()].map((index) => map.names[index]!),
    mappings: mappingsCodec().encode(segments),
  };
}
