import path from 'node:path';
import { lazy, loadOwnFile } from '../../shared/libraries';
import { createWordFinder, isWholeWord, type WordMatch } from '../../shared/text/words';
import { isValuePosition } from './isValuePosition';
import { isWordInText } from './isWordInText';
import type { Origin } from './places';
import type { Place } from './places/place';

export interface PlacedKey extends WordMatch {
  place: Place;
}

// Most builds have no key whose place is in doubt.
const places = lazy(() => loadOwnFile<typeof import('./places')>(path.join(__dirname, 'places')));

/** Finds every mention that could count in some place. */
export const createMentionFinder = (keys: readonly string[]): ((text: string) => WordMatch[]) =>
  createWordFinder(
    keys,
    (text, start, word) => isWholeWord(text, start, word) || isWordInText(text, start, word),
  );

/** The mentions that count by the rules of the place where they stand. */
export function placeMentions(text: string, mentions: readonly WordMatch[], origin: Origin): PlacedKey[] {
  if (mentions.length === 0) return [];
  const found = places().findPlaces(text, mentions, origin);
  return mentions
    .map((mention, index) => ({ ...mention, place: found[index]! }))
    .filter((key) => {
      const { kind } = key.place;
      if (kind === 'text' || kind === 'comment') return true;
      if (kind === 'unread' || !isWholeWord(text, key.start, key.word)) return false;
      return kind === 'read' || isValuePosition(text, key);
    });
}

/** Where `values` or `text` would replace one of the keys in a file of this name. Parses only a text that holds one. */
export const findKeys = (file: string, text: string, keys: readonly string[]): PlacedKey[] =>
  placeMentions(text, createMentionFinder(keys)(text), { file });
