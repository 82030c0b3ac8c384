import { types } from 'node:util';
import { getOrCreate } from '../../../shared/objects';
import { capturedBy, privateFieldsOf } from './hiddenState';

/** A comparison that takes more has strayed into a library. */
const MOST_OBJECTS = 20_000;

const ARROW = /^(?:async\s*)?(?:\(|[\w$]+\s*=>)/;
/** Compilers turn private fields into a WeakMap, where nothing can look. */
const STATE_IN_WEAK_MAP = /\.set\(this\b|PrivateField|__private/;

class Unknowable extends Error {}

/**
 * Whether two values from two runs of a config would behave alike. Functions do if their text and the variables
 * that they capture are alike. False where it cannot be told.
 */
export function isSame(first: unknown, second: unknown): boolean {
  const met = new Map<object, Set<object>>();
  const pending = [[first, second]];
  try {
    for (const [a, b] of pending) {
      if (Object.is(a, b)) continue;
      if (!isObject(a) || !isObject(b) || met.size > MOST_OBJECTS) return false;
      const partners = getOrCreate(met, a, () => new Set());
      if (partners.has(b)) continue;
      partners.add(b);
      const [ofA, ofB] = [partsOf(a), partsOf(b)];
      if (ofA.length !== ofB.length) return false;
      ofA.forEach((part, index) => pending.push([part, ofB[index]]));
    }
    return true;
  } catch {
    return false;
  }
}

const isObject = (value: unknown): value is object => Object(value) === value;

function partsOf(value: object): unknown[] {
  if (types.isProxy(value)) throw new Unknowable();
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (types.isArrayBufferView(value))
    return [prototype, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('latin1')];
  const properties = Reflect.ownKeys(value).flatMap((key) => {
    const descriptor = Reflect.getOwnPropertyDescriptor(value, key) as Record<string, unknown>;
    return [key, descriptor.value, descriptor.get];
  });
  return [prototype, ...innerPartsOf(value), ...properties];
}

function innerPartsOf(value: object): unknown[] {
  if (typeof value === 'function') return partsOfFunction(value);
  if (types.isRegExp(value)) return [String(value)];
  if (types.isDate(value)) return [value.getTime()];
  if (types.isMap(value) || types.isSet(value)) return [[...value]];
  if (!/ (?:Object|Array|Module|URL)]$/.test(Object.prototype.toString.call(value))) throw new Unknowable();
  const classes = classTextOf(value);
  if (STATE_IN_WEAK_MAP.test(classes)) throw new Unknowable();
  return classes.includes('#') ? [privateFieldsOf(value)] : [];
}

function partsOfFunction(fn: object): unknown[] {
  // Each run of a file gets a `require` of its own.
  if ('resolve' in fn && 'cache' in fn && 'main' in fn) return [];
  const text = Function.prototype.toString.call(fn);
  const words = new Set(text.match(/[\p{ID_Continue}$]+/gu));
  const takesFromAround = ARROW.test(text) && ['this', 'arguments', 'super'].some((word) => words.has(word));
  if (takesFromAround || words.has('eval') || text.endsWith('[native code] }')) throw new Unknowable();
  return [text, capturedBy(fn, words), text.includes('#') && privateFieldsOf(fn)];
}

function classTextOf(value: object): string {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === null || prototype === Object.prototype || prototype === Array.prototype) return '';
  return String(prototype.constructor) + classTextOf(prototype);
}
