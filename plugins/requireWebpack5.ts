import type { Compiler } from 'webpack';
import { VariantError } from '../shared/errors';

/** Rspack also has `compiler.webpack`, and claims a version 5 there. */
export const isRspack = (compiler: object): boolean => 'rspack' in compiler;

/** Call it first in `apply()`: other hosts lack some hooks, and would ignore others without a word. */
export function requireWebpack5(compiler: Compiler, pluginName: string): void {
  if (!isRspack(compiler) && (compiler as Partial<Compiler>).webpack) return;
  throw new VariantError(
    `${pluginName} needs webpack 5, but this build runs on ${isRspack(compiler) ? 'Rspack' : 'an older webpack'}. ` +
      'Build with webpack 5, or use the loaders of variant-loaders, which run on webpack 4 and Rspack too.',
  );
}
