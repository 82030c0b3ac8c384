// A config as the text of a file.
import path from 'node:path';
import { isPlainObject } from '../../shared/objects';
import type { VariantsConfig } from '../config/schema';

/** A path that must be absolute wherever the tree is put. */
export class PathFromConfig {
  constructor(readonly relative: string) {}

  toJSON(): string {
    return this.relative;
  }
}

const innerValuesOf = (value: unknown): unknown[] | undefined =>
  Array.isArray(value) || isPlainObject(value) ? Object.values(value) : undefined;

export const isWritable = (value: unknown): boolean =>
  innerValuesOf(value)?.every(isWritable) ??
  (value === null ||
    value instanceof RegExp ||
    value instanceof PathFromConfig ||
    !['object', 'function', 'symbol'].includes(typeof value));

export function mapStrings<T>(value: T, change: (text: string) => string | PathFromConfig): T {
  if (typeof value === 'string') return change(value) as T;
  if (Array.isArray(value)) return value.map((inner: unknown) => mapStrings(inner, change)) as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [key, mapStrings(inner, change)]),
  ) as T;
}

/** In the language and module format of `file`, so that whatever loads the real config loads this one. */
export function writeConfig(config: VariantsConfig, file: string, isModule: boolean): string {
  const extension = path.extname(file);
  if (extension === '.json') return `${JSON.stringify(config, null, 2)}\n`;
  const type = extension.endsWith('ts') ? ": import('variant-loaders').VariantsConfig" : '';
  const isEsm = isModule || type !== '' || extension === '.mjs';
  const code = toCode(config, '');
  const lines = [
    '// What is left for a bundler to apply. The files beside this one have the rest.',
    ...(code.includes('here(') ? [defineHere(isEsm, type !== '')] : []),
    `const config${type} = ${code};\n`,
    isEsm ? 'export default config;\n' : 'module.exports = config;\n',
  ];
  return lines.join('\n');
}

const defineHere = (isEsm: boolean, isTyped: boolean): string =>
  isEsm
    ? `import { fileURLToPath } from 'node:url';\nconst here = (name${isTyped ? ': string' : ''}) => fileURLToPath(new URL('.', import.meta.url)) + name.replace(/^\\.\\//, '');`
    : "const here = (name) => require('node:path').resolve(__dirname, name);";

/** What `isWritable` refuses is left out. */
function toCode(value: unknown, indent: string): string {
  const block = (open: string, lines: string[], close: string): string =>
    lines.length === 0
      ? open + close
      : `${open}\n${lines.map((line) => `${indent}  ${line},\n`).join('')}${indent}${close}`;
  const inner = (item: unknown): string => toCode(item, `${indent}  `);
  if (value instanceof PathFromConfig) return `here(${JSON.stringify(value.relative)})`;
  if (Array.isArray(value)) return block('[', value.filter(isWritable).map(inner), ']');
  if (isPlainObject(value)) {
    const entries = Object.entries(value).filter(([, item]) => innerValuesOf(item) ?? isWritable(item));
    return block(
      '{',
      entries.map(([key, item]) => `${keyOf(key)}: ${inner(item)}`),
      '}',
    );
  }
  return typeof value === 'string'
    ? JSON.stringify(value)
    : typeof value === 'bigint'
      ? `${value}n`
      : String(value);
}

const keyOf = (key: string): string =>
  key === '__proto__' ? '["__proto__"]' : /^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key);
