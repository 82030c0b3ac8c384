import type { Compiler } from 'webpack';
import { loadOwnFile } from '../../shared/libraries';
import { readChoice, type VariantOptions } from '../../variants';
import { isRspack, requireWebpack5 } from '../../plugins/requireWebpack5';

/** Builds one variant of a `variants.config.js`. */
export class VariantPlugin {
  private readonly options: VariantOptions;

  constructor(options?: VariantOptions) {
    this.options = readChoice(options);
  }

  apply(compiler: Compiler): void {
    if (!isRspack(compiler)) requireWebpack5(compiler, 'VariantPlugin');
    // Loaded late, as the package's root is also imported by builds that use only the loaders.
    const file = isRspack(compiler) ? '../rspack/applyVariant.js' : 'applyVariant.js';
    const { applyVariant } = loadOwnFile<typeof import('./applyVariant')>(`${__dirname}/${file}`);
    applyVariant(compiler, this.options);
  }
}
