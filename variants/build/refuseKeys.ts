import { VariantError } from '../../shared/errors';
import type { Variant } from '../config/resolveVariant';
import type { VariantSettings } from '../config/schema';

/** The keys that a host cannot honour, each with what to do instead, as a sentence. */
export type Refusals = Partial<Record<keyof VariantSettings, string>>;

/** Throws if the variant uses any of the keys. `host` is as users know it: `Vite`. */
export function refuseKeys(variant: Variant, host: string, refusals: Refusals): void {
  const lines = Object.entries(refusals)
    .filter(([key]) => isUsed(key, variant[key as keyof Refusals]))
    .map(([key, remedy]) => `Variant "${variant.name}" has ${key}, which ${host} cannot honour. ${remedy}`);
  if (lines.length > 0) throw new VariantError(lines.join('\n'));
}

// `filename: {}` asks for the defaults. Any other key that is empty asks for nothing.
const isUsed = (key: string, value: object | undefined): boolean =>
  value !== undefined && (key === 'filename' || Object.keys(value).length > 0);
