import { fileURLToPath } from 'node:url';
import { packageNameOf } from '../../../shared/bundler/chain';
import { displayPath, isWithin } from '../../../shared/files/paths';
import { isProjectFile } from '../config/freshModules';

const VARIANTS_CONFIG_LOADER = require.resolve('../../../variants/config/loadConfig');

/** The files on the stack, innermost first, without this folder's. An ES module is named by its URL. */
export function callers(): string[] {
  const saved = {
    prepareStackTrace: Reflect.get(Error, 'prepareStackTrace'),
    stackTraceLimit: Error.stackTraceLimit,
  };
  Error.prepareStackTrace = (_, sites) => sites.map((site) => site.getFileName());
  Error.stackTraceLimit = 60;
  try {
    const files = new Error().stack as unknown as (string | null | undefined)[];
    return files.filter((file): file is string => Boolean(file) && !isWithin(__dirname, file!));
  } finally {
    Object.assign(Error, saved);
  }
}

/** VariantPlugin runs the variants config afresh for each variant, so that may know the name too. */
export const isLoadingVariantsConfig = (stack: string[]): boolean => stack.includes(VARIANTS_CONFIG_LOADER);

export const pathOf = (caller: string): string =>
  caller.startsWith('file:') ? fileURLToPath(caller) : caller;

/** A project's file by its path, and a package's by the package's name. */
export function nameOf(caller: string): string {
  const path = pathOf(caller);
  return isProjectFile(path) ? displayPath(path) : packageNameOf({ path });
}
