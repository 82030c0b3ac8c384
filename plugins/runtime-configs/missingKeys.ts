import type { Compilation, NormalModule } from 'webpack';
import { VariantError } from '../../shared/errors';
import { relativePath } from '../../shared/files/paths';
import type { Position } from '../../shared/text/position';
import { didYouMean } from '../../shared/options/suggest';
import type { Read } from './findReads';
import type { RuntimeConfig } from './schema';

/** Interop helpers probe for `__esModule`, and every object has `hasOwnProperty` and the like. */
const isBuiltIn = (key: string): boolean =>
  key === '__esModule' || typeof Reflect.get(Object.prototype, key) === 'function';

/** One error for each file and key that some config lacks. */
export function missingKeyErrors(
  compilation: Compilation,
  reads: Read[],
  request: string,
  configs: RuntimeConfig[],
): VariantError[] {
  const allKeys = new Set(configs.flatMap(({ config }) => Object.keys(config)));
  const errors = new Map<string, VariantError>();
  for (const read of reads) {
    const { key, mustExist } = read;
    if (key === undefined || !mustExist || (isBuiltIn(key) && !allKeys.has(key))) continue;
    const lacking = configs.filter(({ config }) => !Object.hasOwn(config, key));
    const id = `${read.importer?.identifier()}\n${key}`;
    if (lacking.length === 0 || errors.has(id)) continue;

    const names = lacking.map(({ name }) => `"${name}"`).join(', ');
    const remedy = (!allKeys.has(key) && didYouMean(key, allKeys)) || ' Add it there; null will do.';
    const reason = `${request} has no key "${key}" in the ${lacking.length > 1 ? 'configs' : 'config'} ${names}.`;
    errors.set(id, errorAt(compilation, read, reason + remedy));
  }
  return [...errors.values()].sort((a, b) => a.message.localeCompare(b.message));
}

export function errorAt(compilation: Compilation, read: Read, reason: string): VariantError {
  const file = read.importer?.nameForCondition();
  const path = file ? relativePath(compilation.compiler.context, file) : undefined;
  return new VariantError(reason, positionOf(read)).inFile(path);
}

function positionOf({ importer, dependency: { loc } }: Read): Position | undefined {
  const text = (importer as NormalModule | null)?.originalSource()?.source().toString();
  if (text === undefined || !loc || !('start' in loc)) return undefined;
  const { line, column = 0 } = loc.start;
  return { line, column: column + 1, lineText: text.split(/\r\n?|\n/)[line - 1] ?? '' };
}
