// Questions about the values that something has in all variants. Undefined stands for values that cannot be told.
import { inspect } from 'node:util';
import { didYouMean, typoDistance } from '../../shared/options/suggest';

type Values = unknown[] | undefined;

const SHOWN = 8;

const objectsAmong = (values: unknown[]): object[] =>
  values.flatMap((value) => (value === undefined || value === null ? [] : [Object(value) as object]));

/** `process.env`, or a copy of it, has whatever today's shell has. */
const isEnvironment = (object: object): boolean =>
  object === process.env || (process.env.PATH !== undefined && ownValue(object, 'PATH') === process.env.PATH);

const ownValue = (object: object, key: string): unknown =>
  Object.getOwnPropertyDescriptor(object, key)?.value;

/** No getter is called: another variant's code should not run in this build. */
export function propertyOf(values: Values, key: string): Values {
  const objects = values && objectsAmong(values);
  const isPlain = (object: object): boolean =>
    !isEnvironment(object) &&
    (!(key in object) || 'value' in (Object.getOwnPropertyDescriptor(object, key) ?? {}));
  return objects?.every(isPlain) && key !== 'length'
    ? objects.map((object) => ownValue(object, key))
    : undefined;
}

/** What arrays and sets hold, and the keys of maps. */
export function membersOf(values: Values): Values {
  const members = objectsAmong(values ?? []).map((object): Values => {
    if (Array.isArray(object)) return object as unknown[];
    return object instanceof Set || object instanceof Map ? [...(object as Set<unknown>).keys()] : undefined;
  });
  return members.includes(undefined) ? undefined : members.flat();
}

/** The keys that there are, if no variant has `key`. */
export function keysIfMissing(values: Values, key: string): string[] | undefined {
  const objects = objectsAmong(values ?? []);
  if (objects.length === 0 || objects.some((object) => key in object || isEnvironment(object)))
    return undefined;
  return [...new Set(objects.flatMap((object) => Object.keys(object)))].filter((name) => !/^\d+$/.test(name));
}

/** Unless the values are all that there can be, only a plain typo counts: `es` is not a misspelt `en`. */
export function nearestValue(literal: unknown, values: unknown[], isClosed: boolean): unknown {
  const text = String(literal);
  const sameText = values.find((value) => String(value).toLowerCase() === text.toLowerCase());
  if (sameText !== undefined || typeof literal !== 'string') return sameText;
  const texts = values.filter((value) => typeof value === 'string');
  if (isClosed) return texts.find((value) => didYouMean(text, texts) === didYouMean(value, [value]));
  const hasSameLetters = (value: string): boolean => [...value].sort().join() === [...text].sort().join();
  return texts.find(
    (value) =>
      /^\D{3,}$/.test(text) &&
      /^\D{3,}$/.test(value) &&
      typoDistance(text, value) === 1 &&
      (value.length !== text.length || hasSameLetters(value)),
  );
}

export const describeValues = (values: unknown[]): string =>
  values
    .slice(0, SHOWN)
    .map((value) => inspect(value))
    .join(', ') + (values.length > SHOWN ? ' and more' : '');
