import { limits } from '../../shared/limits';

export const FORBIDDEN_MEMBERS = new Set(['constructor', '__proto__', 'prototype', 'caller', 'callee']);

/** Methods of strings, arrays, numbers, regular expressions, sets and maps that change nothing. */
const READ_ONLY_METHODS = new Set(
  `at charAt charCodeAt codePointAt concat endsWith includes indexOf lastIndexOf localeCompare match normalize
  padEnd padStart repeat replace replaceAll search slice split startsWith substr substring toLowerCase toString
  toUpperCase trim trimEnd trimStart every filter find findIndex findLast findLastIndex flat join map some
  toReversed toSorted exec test toFixed get has hasOwnProperty`.split(/\s+/),
);

const isNative = (value: unknown): boolean =>
  typeof value === 'function' && Function.prototype.toString.call(value).endsWith('[native code] }');

/** Reads a property. A built-in method may be read only to be called, and only if it changes nothing. */
export function readMember(target: unknown, key: string, isCallee: boolean): unknown {
  if (FORBIDDEN_MEMBERS.has(key)) throw new Error(`A condition cannot read ${key}.`);
  if (target === null || target === undefined) {
    throw new Error(
      `Cannot read ${key} of ${String(target)}. If the value may be missing, use ?. before it.`,
    );
  }
  const value = (target as Record<string, unknown>)[key];
  if (!isNative(value) || Object.hasOwn(Object(target) as object, key)) return value;
  if (!READ_ONLY_METHODS.has(key))
    throw new Error(`${key} is not among the read-only methods that a condition may call.`);
  if (!isCallee) throw new Error(`${key} is a method. Call it: ${key}(…).`);
  return value;
}

/** A global RegExp remembers where it last matched, which would carry over from one file to the next. */
export const withoutState = (value: unknown): unknown =>
  value instanceof RegExp ? new RegExp(value) : value;

export function withinSizeLimit(value: unknown): unknown {
  if ((typeof value === 'string' || Array.isArray(value)) && value.length > limits.conditionValueLength) {
    throw new Error(`The value is over the value length limit of ${limits.conditionValueLength}.`);
  }
  return value;
}
