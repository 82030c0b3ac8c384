import type { Compiler } from 'webpack';
import { loadOwnFile } from '../../shared/libraries';
import { validateOptions } from '../../shared/validateOptions';
import { requireWebpack5 } from '../requireWebpack5';
import { schema, type VariantPluginOptions } from './plugin/schema';
import { resolveVariant, type Variant } from './resolveVariant';

/** Builds one variant of a `variants.config.js`. */
export class VariantPlugin {
  private readonly variant: Variant;
  private readonly report: string | undefined;

  constructor(options: VariantPluginOptions) {
    const { config, variant, report } = validateOptions(schema, options);
    this.variant = resolveVariant(config, variant);
    this.report = report;
  }

  apply(compiler: Compiler): void {
    requireWebpack5(compiler, 'VariantPlugin');
    // Loaded late, as the package's root is also imported by builds that use only the loaders.
    const { applyVariant } = loadOwnFile<typeof import('./applyVariant')>(`${__dirname}/applyVariant.js`);
    applyVariant(compiler, this.variant, this.report);
  }
}
