import { inspect, types } from 'node:util';
import { getOrCreate } from '../../../shared/objects';

/** A comparison that takes more has strayed into a library. */
const MOST_OBJECTS = 20_000;

/** A private field, or the WeakMap that a compiler makes of one. */
const HIDDEN_STATE = /\.#[\p{ID_Start}$_]|\.set\(this\b|PrivateField|__private/u;

export const isSame = (first: unknown, second: unknown): boolean => compare(first, second) === 'same';

/**
 * Whether two values from two runs of a config would behave alike. Nothing shows what a function has captured, so it
 * is the same only as itself, which a package's is.
 */
export function compare(first: unknown, second: unknown): 'same' | 'different' | 'unknown' {
  const met = new Map<object, Set<object>>();
  const pending = [[first, second]];
  for (const [a, b] of pending) {
    if (Object.is(a, b)) continue;
    if (!isObject(a) || !isObject(b)) return 'different';
    const partners = getOrCreate(met, a, () => new Set());
    if (partners.has(b)) continue;
    partners.add(b);
    if (met.size > MOST_OBJECTS || hidesState(a) || hidesState(b)) return 'unknown';
    const [ofA, ofB] = [partsOf(a), partsOf(b)];
    if (ofA.length !== ofB.length) return 'different';
    ofA.forEach((part, index) => pending.push([part, ofB[index]]));
  }
  return 'same';
}

const isObject = (value: unknown): value is object => Object(value) === value;

function hidesState(value: object): boolean {
  if (types.isProxy(value) || typeof value === 'function') return true;
  if (types.isWeakMap(value) || types.isWeakSet(value))
    return !/\{\s*\}$/.test(inspect(value, { showHidden: true, depth: 0 }));
  if (builtInStateOf(value) !== undefined) return false;
  const isOrdinary = / (?:Object|Array|Module)]$/.test(Object.prototype.toString.call(value));
  return !isOrdinary || HIDDEN_STATE.test(classTextOf(value));
}

function partsOf(value: object): unknown[] {
  const keys = types.isArrayBufferView(value) ? [] : Reflect.ownKeys(value);
  const properties = keys.flatMap((key) => {
    const descriptor = Reflect.getOwnPropertyDescriptor(value, key) as Record<string, unknown>;
    return [key, descriptor.value, descriptor.get];
  });
  return [Object.getPrototypeOf(value), builtInStateOf(value), ...properties];
}

function builtInStateOf(value: object): unknown {
  if (types.isRegExp(value) || value instanceof URL) return String(value);
  if (types.isDate(value)) return value.getTime();
  if (types.isMap(value) || types.isSet(value)) return [...value];
  if (types.isArrayBufferView(value))
    return Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('latin1');
  return undefined;
}

function classTextOf(value: object): string {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === null || prototype === Object.prototype || prototype === Array.prototype) return '';
  return String(prototype.constructor) + classTextOf(prototype);
}
