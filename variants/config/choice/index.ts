import { validateOptions } from '../../../shared/options/validateOptions';
import { resolveVariant } from '../resolveVariant';
import { schema, type VariantOptions } from './schema';

/** Checks all that can be checked before the host's root is known, and reads `VARIANT` as it is now. */
export function readChoice(given: VariantOptions = {}): VariantOptions {
  const options = validateOptions(schema, given);
  const variant = options.variant ?? (process.env.VARIANT || undefined);
  if (typeof options.config === 'object') resolveVariant(options.config, variant);
  return { ...options, variant };
}
