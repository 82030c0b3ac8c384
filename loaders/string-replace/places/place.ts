import type { Edit, Range } from '../../../shared/text/edits';

/** What a key stands in. */
export interface Place {
  /**
   * In `text` and in a `comment`, every whole word counts. A parser has found that code reads the key (`read`), or that
   * it declares or assigns it or names a property by it (`unread`). In other `code`, the key's neighbours decide.
   */
  kind: 'text' | 'comment' | 'read' | 'unread' | 'code';
  /** For messages: "a JavaScript string". */
  name: string;
  /** What to write so that the value arrives as itself. Undefined if there is no known way. */
  escape(value: string): string | undefined;
  /** What to do when `escape` knows no way. */
  remedy?: string;
  /** Whether the value, written as it is, would be read as syntax. */
  isDisturbedBy?(value: string): boolean;
  /** Goes before any value. */
  prefix?: string;
  /** Insertions around the key that an escaped value needs. Offsets start at the key. */
  surround?(value: string): Edit[];
}

/** The place of each key. The keys are in order and do not overlap. */
export type FindPlaces = (text: string, keys: readonly Range[]) => Place[];

export interface Region extends Range {
  /** Gets the region's text, and offsets that start there. */
  findPlaces: FindPlaces;
}

/** `regions` are in order and do not overlap. A key that lies wholly in none of them is in the place `between`. */
export function placesInRegions(
  text: string,
  keys: readonly Range[],
  regions: Iterable<Region>,
  between: Place,
): Place[] {
  const places = keys.map(() => between);
  let next = 0;
  for (const { start, end, findPlaces } of regions) {
    while (next < keys.length && keys[next]!.start < start) next++;
    const first = next;
    while (next < keys.length && keys[next]!.end <= end) next++;
    if (next > first) {
      const inside = keys
        .slice(first, next)
        .map((key) => ({ start: key.start - start, end: key.end - start }));
      findPlaces(text.slice(start, end), inside).forEach((place, index) => (places[first + index] = place));
    }
    if (next === keys.length) break;
  }
  return places;
}

export const each =
  (placeOf: (text: string, key: Range) => Place): FindPlaces =>
  (text, keys) =>
    keys.map((key) => placeOf(text, key));

export const always = (place: Place): FindPlaces => each(() => place);

/** The language around an embedded one. */
export type Host = Pick<Place, 'escape' | 'isDisturbedBy'>;

export const embedded = (place: Place, host: Host): Place => ({
  ...place,
  escape(value) {
    const inner = place.escape(value);
    return inner === undefined ? undefined : host.escape(inner);
  },
  isDisturbedBy: (value) => place.isDisturbedBy?.(value) === true || host.isDisturbedBy?.(value) === true,
});

/** Words, numbers, colours, addresses: what means itself in any language. YAML gives ": " and " #" a meaning. */
export const isPlain = (value: string): boolean =>
  !/[^\w .,+@/:#%!?=\xa0-\u2027\u202a-\ud7ff\ue000-\u{10ffff}-]|: | #/u.test(value);

/** A place whose escapes are not known. */
export const plainOnly = (kind: Place['kind'], name: string, remedy?: string): Place => ({
  kind,
  name,
  remedy,
  escape: (value) => (isPlain(value) ? value : undefined),
});

export const UNREAD = plainOnly('unread', 'a name');

/** Whether a lookbehind, written with the `y` flag, holds at the offset. */
export function holdsAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

/** The text with a name of the same length in place of each range. */
export function masked(text: string, ranges: readonly Range[]): string {
  let result = '';
  for (const { start, end } of ranges) result += text.slice(result.length, start) + '_'.repeat(end - start);
  return result + text.slice(result.length);
}
