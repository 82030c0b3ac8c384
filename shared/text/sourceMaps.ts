import type { Edit } from './edits';
import { magicString, remapping } from '../libraries';

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent?: (string | null)[];
  sourceRoot?: string;
  names: string[];
  mappings: string;
}

const TOKEN = /\w+|\S/g;

/** Loaders may pass a map on as JSON text. */
export const readMap = (map: SourceMap | string | null | undefined): SourceMap | undefined =>
  (typeof map === 'string' && map !== '' ? (JSON.parse(map) as SourceMap) : map) || undefined;

/** The map for `text` after `edits`. It leads to the sources of `incoming`, or else to `file`. */
export function mapEdits(
  text: string,
  edits: readonly Edit[],
  file: string,
  incoming?: SourceMap,
): SourceMap {
  const edited = new (magicString())(text);
  // magic-string's own 'boundary' also maps each space, which doubles the work of every later tool.
  for (let token = TOKEN.exec(text); token; token = TOKEN.exec(text))
    edited.addSourcemapLocation(token.index);
  for (const { start, end, text: inserted } of edits) {
    if (start === end) edited.appendLeft(start, inserted);
    else edited.update(start, end, inserted);
  }
  if (!incoming) {
    const { mappings } = edited.generateMap();
    return { version: 3, sources: [file], sourcesContent: [text], names: [], mappings };
  }
  const own = edited.generateDecodedMap();
  return compose({ ...own, version: 3, sources: [''], sourcesContent: [] }, incoming);
}

/** One map for two changes in a row. `own` is that of the second, and has one source. */
export function compose(own: object, incoming: SourceMap): SourceMap {
  // remapping resolves sources as URLs, which alters paths that hold `#`, `?` or `\`; it gets their indexes instead.
  const indexed = {
    ...incoming,
    sourceRoot: undefined,
    sources: incoming.sources.map((_, index) => `${index}`),
  };
  const { sources, sourcesContent, names, mappings } = remapping()([own, indexed], () => null) as SourceMap;
  return {
    version: 3,
    sourceRoot: incoming.sourceRoot,
    sources: sources.map((index) => incoming.sources[Number(index)]!),
    sourcesContent,
    names,
    mappings,
  };
}

export function withInlineMap(text: string, map: SourceMap): string {
  const data = Buffer.from(JSON.stringify(map)).toString('base64');
  // Split, so that tools do not take this line for a map of this file.
  return `${text}\n/*# source${'MappingURL'}=data:application/json;base64,${data} */`;
}
