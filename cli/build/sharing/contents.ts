import { types } from 'node:util';
import { isPlainObject } from '../../../shared/objects';

/**
 * A list of all that `holders` hold now, through arrays, object literals, Maps and Sets. Any other object stands for
 * itself. No getter is called.
 */
export function contentsOf(...holders: object[]): unknown[] {
  const pending = new Set(holders);
  const contents: unknown[] = [];
  for (const holder of pending) {
    for (const [key, value] of entriesOf(holder)) {
      const isHolder =
        isPlainObject(value) || Array.isArray(value) || types.isMap(value) || types.isSet(value);
      if (isHolder) pending.add(value);
      contents.push(key, isHolder ? pending.size : value);
    }
  }
  return contents;
}

export const isSameList = (first: unknown[], second: unknown[]): boolean =>
  first.length === second.length && first.every((part, index) => Object.is(part, second[index]));

const entriesOf = (holder: object): Iterable<[unknown, unknown]> =>
  types.isMap(holder) || types.isSet(holder)
    ? holder.entries()
    : Object.entries(Object.getOwnPropertyDescriptors(holder)).map(([key, { value }]) => [key, value]);
