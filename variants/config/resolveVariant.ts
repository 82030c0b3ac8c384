import { readConfig } from './catalog';
import type { Variant, VariantDefinition, VariantsConfig } from './schema';

export type { Variant };

export const HOW_TO_CHOOSE = 'Set the environment variable VARIANT, or the variant option.';

/** A config that has no dimensions has `variants` for certain. */
type Defined<Shape> = VariantsConfig &
  ([keyof Shape] extends [never] ? { variants: Record<string, VariantDefinition> } : unknown);

/** Checks a config and returns it as it is, with types for an editor. */
export function defineVariants<Shape = object>(config: VariantsConfig<Shape>): Defined<Shape> {
  readConfig(config);
  return config as Defined<Shape>;
}

/** Without a name, it gives the config's `defaultVariant`. */
export function resolveVariant(config: VariantsConfig, name: string | undefined): Variant {
  const catalog = readConfig(config);
  return catalog.variant(catalog.choose(name, HOW_TO_CHOOSE));
}

/** The names of the variants that can be built. */
export const listVariants = (config: VariantsConfig): string[] => [...readConfig(config).names];
