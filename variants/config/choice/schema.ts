import * as is from '../../../shared/options/schemaBuilder';
import type { VariantsConfig } from '../schema';

/** What `openVariant`, `VariantPlugin` and every host take. */
export interface VariantOptions {
  /** The config, or its path. Default: `variants.config.*` in the context. */
  config?: VariantsConfig | string;
  /** The variant's name. Default: the environment variable `VARIANT`. */
  variant?: string;
  /** Where paths start. Default: the host's root, else the working directory. */
  context?: string;
  /** Where a build writes a JSON report, from the context. `[variant]` is the variant's name. */
  report?: string;
}

// defineVariants checks its content.
const anyConfig: is.Schema<VariantsConfig> = { type: 'object' };

export const schema = is.optionsSchema(
  'variant',
  'variants',
  is.object<VariantOptions>({
    config: [is.either(anyConfig, is.nonEmptyString), 'What variants.config.js exports, or its path.'],
    variant: [is.string, "The variant's name."],
    context: [is.nonEmptyString, 'The folder that paths start from.'],
    report: [is.nonEmptyString, 'Where to write a JSON report, outside the output folder.'],
  }),
);
