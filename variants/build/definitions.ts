import { isPlainObject } from '../../shared/objects';
import { invalidOptions } from '../../shared/options/validateOptions';
import type { Variant } from '../config/resolveVariant';

/** A string is code. Objects stay objects, so that a bundler can fold `CONFIG.key`. */
export type Code = string | Code[] | { [key: string]: Code };

/** The variant's `define`, as DefinePlugin takes it. */
export const definitionsOf = ({ define = {} }: Variant): Record<string, Code> =>
  toCode(define, 'define') as Record<string, Code>;

/**
 * The variant's `define` for a host that takes only text: `{ CONFIG: '{"a":1}', 'CONFIG.a': '1' }`.
 * A member has an entry of its own, so that code that reads one does not ship the others.
 */
export function flatDefinitionsOf(variant: Variant): Record<string, string> {
  const flatten = ([name, code]: [string, Code]): [string, string][] => [
    [name, toText(code)],
    ...Object.entries(isPlainObject(code) ? code : {})
      .filter(([key]) => /^[a-z_$][\w$]*$/i.test(key))
      .flatMap(([key, inner]) => flatten([`${name}.${key}`, inner])),
  ];
  return Object.fromEntries(Object.entries(definitionsOf(variant)).flatMap(flatten));
}

function toCode(value: unknown, place: string): Code {
  if (isPlainObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key, toCode(inner, `${place}.${key}`)]),
    );
  }
  if (Array.isArray(value)) return value.map((item, index) => toCode(item, `${place}[${index}]`));
  if (typeof value === 'string') return quote(value);
  if (value === null || value === undefined || typeof value === 'number' || typeof value === 'boolean')
    return String(value);
  throw invalidOptions(
    'variants',
    `${place} is not a plain value. For code, use webpack's DefinePlugin itself, or your bundler's own define.`,
  );
}

function toText(code: Code): string {
  if (typeof code === 'string') return code;
  if (Array.isArray(code)) return `[${code.map(toText).join(',')}]`;
  // esbuild takes only JSON, and an absent member reads as undefined too.
  const members = Object.entries(code).filter(([, inner]) => inner !== 'undefined');
  return `{${members.map(([key, inner]) => `${quote(key)}:${toText(inner)}`).join(',')}}`;
}

// The code may end up in an inline script.
const quote = (text: string): string => JSON.stringify(text).replaceAll('<', '\\u003c');
