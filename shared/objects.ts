export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const toList = <T>(value: T | readonly T[] | undefined): readonly T[] =>
  value === undefined ? [] : Array.isArray(value) ? (value as readonly T[]) : [value as T];

interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

export function getOrCreate<Key, Value>(store: Store<Key, Value>, key: Key, create: () => Value): Value {
  let value = store.get(key);
  if (value === undefined) store.set(key, (value = create()));
  return value;
}

/** An object literal, as opposed to a RegExp, a Set or an instance of a class. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  const prototype = isRecord(value) ? (Object.getPrototypeOf(value) as object | null) : undefined;
  return prototype === null || (prototype !== undefined && Object.getPrototypeOf(prototype) === null);
}
