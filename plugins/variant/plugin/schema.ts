import * as is from '../../../shared/schemaBuilder';
import type { VariantsConfig } from '../schema';

export interface VariantPluginOptions {
  config: VariantsConfig;
  /** The name of the variant to build. Without one, the error lists them. */
  variant?: string;
  /** Where to write a JSON report, from the context. `[variant]` is the variant's name. */
  report?: string;
}

export const schema = is.optionsSchema(
  'VariantPlugin',
  'variants',
  is.object<VariantPluginOptions>(
    {
      // defineVariants checks its content.
      config: [{ type: 'object' }, 'What variants.config.js exports.'],
      variant: [is.string, 'The name of the variant to build.'],
      report: [is.nonEmptyString, 'Where to write a JSON report, outside the output folder.'],
    },
    { config: true },
  ),
);
