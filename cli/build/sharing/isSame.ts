import { types } from 'node:util';
import { getOrCreate } from '../../../shared/objects';
import { bindingsOf, capturedBy, isEmpty, privateFieldsOf } from './hiddenState';

/** A comparison that takes more has strayed into a library. */
const MOST_OBJECTS = 20_000;

const ARROW = /^(?:async\s*)?(?:\(|[\w$]+\s*=>)/;
/** Compilers turn private fields into a WeakMap, where nothing can look. */
const STATE_IN_WEAK_MAP = /\.set\(this\b|PrivateField|__private/;

class Unknowable extends Error {}

/** For an arrow function that a class gave to its instance, that instance. V8 does not say what `this` is. */
type Owners = Map<unknown, object>;

export const isSame = (first: unknown, second: unknown): boolean => compare(first, second) === 'same';

/**
 * Whether two values from two runs of a config would behave alike. Functions do if their text and the variables
 * that they capture are alike.
 */
export function compare(first: unknown, second: unknown): 'same' | 'different' | 'unknown' {
  const owners: Owners = new Map();
  const met = new Map<object, Set<object>>();
  const pending = [[first, second]];
  try {
    for (const [a, b] of pending) {
      if (Object.is(a, b)) continue;
      if (!isObject(a) || !isObject(b)) return 'different';
      if (met.size > MOST_OBJECTS) return 'unknown';
      const partners = getOrCreate(met, a, () => new Set());
      if (partners.has(b)) continue;
      partners.add(b);
      const [ofA, ofB] = [partsOf(a, owners), partsOf(b, owners)];
      if (ofA.length !== ofB.length) return 'different';
      ofA.forEach((part, index) => pending.push([part, ofB[index]]));
    }
    return 'same';
  } catch {
    return 'unknown';
  }
}

const isObject = (value: unknown): value is object => Object(value) === value;

function partsOf(value: object, owners: Owners): unknown[] {
  if (types.isProxy(value)) throw new Unknowable();
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (types.isArrayBufferView(value))
    return [prototype, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('latin1')];
  const properties = Reflect.ownKeys(value).flatMap((key) => {
    const descriptor = Reflect.getOwnPropertyDescriptor(value, key) as Record<string, unknown>;
    return [key, descriptor.value, descriptor.get];
  });
  return [prototype, ...innerPartsOf(value, properties, owners), ...properties];
}

function innerPartsOf(value: object, properties: unknown[], owners: Owners): unknown[] {
  if (typeof value === 'function') return partsOfFunction(value, owners.get(value));
  if (types.isRegExp(value)) return [String(value)];
  if (types.isDate(value)) return [value.getTime()];
  if (types.isMap(value) || types.isSet(value)) return [[...value]];
  if ((types.isWeakMap(value) || types.isWeakSet(value)) && isEmpty(value)) return [];
  if (!/ (?:Object|Array|Module|URL)]$/.test(Object.prototype.toString.call(value))) throw new Unknowable();
  const classes = classTextOf(value);
  if (STATE_IN_WEAK_MAP.test(classes)) throw new Unknowable();
  for (const part of classes ? properties : []) {
    if (typeof part === 'function' && classes.includes(textOf(part)) && !owners.has(part))
      owners.set(part, value);
  }
  return classes.includes('#') ? [privateFieldsOf(value)] : [];
}

const textOf = (fn: object): string => Function.prototype.toString.call(fn);

function partsOfFunction(fn: object, owner: object | undefined): unknown[] {
  // Each run of a file gets a `require` of its own.
  if ('resolve' in fn && 'cache' in fn && 'main' in fn) return [];
  const text = textOf(fn);
  if (text.endsWith('[native code] }')) {
    const bindings = bindingsOf(fn);
    if (bindings.length === 0) throw new Unknowable();
    return [bindings];
  }
  const words = new Set(text.match(/[\p{ID_Continue}$]+/gu));
  const takesFromAround = (word: string): boolean => ARROW.test(text) && words.has(word);
  const hasUnknownThis = !owner && ['this', 'super'].some(takesFromAround);
  if (hasUnknownThis || takesFromAround('arguments') || words.has('eval')) throw new Unknowable();
  return [text, owner, capturedBy(fn, words), text.includes('#') && privateFieldsOf(fn)];
}

function classTextOf(value: object): string {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === null || prototype === Object.prototype || prototype === Array.prototype) return '';
  return String(prototype.constructor) + classTextOf(prototype);
}
