import type { Compiler } from 'webpack';
import { loadOwnFile } from '../../shared/libraries';
import { readChoice } from '../../variants/config/choice';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { requireWebpack5 } from '../requireWebpack5';

/** Builds one variant of a `variants.config.js`. */
export class VariantPlugin {
  private readonly options: VariantOptions;

  constructor(options?: VariantOptions) {
    this.options = readChoice(options);
  }

  apply(compiler: Compiler): void {
    requireWebpack5(compiler, 'VariantPlugin');
    // Loaded late, as the package's root is also imported by builds that use only the loaders.
    const { applyVariant } = loadOwnFile<typeof import('./applyVariant')>(`${__dirname}/applyVariant.js`);
    applyVariant(compiler, this.options);
  }
}
