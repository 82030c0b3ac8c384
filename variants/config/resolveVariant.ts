import { VariantError } from '../../shared/errors';
import { getOrCreate, isPlainObject, toList } from '../../shared/objects';
import { didYouMean } from '../../shared/options/suggest';
import { invalidOptions, validateOptions } from '../../shared/options/validateOptions';
import { schema, type VariantsConfig, type VariantSettings } from './schema';

/** A variant with `base` and `extends` merged in. */
export interface Variant extends VariantSettings {
  name: string;
  include?: VariantsConfig['include'];
  exclude?: VariantsConfig['exclude'];
  strict?: boolean;
  variables: NonNullable<VariantSettings['variables']>;
  strings: NonNullable<VariantSettings['strings']>;
}

/** Checks a config and returns it as it is, with types for an editor. */
export function defineVariants(config: VariantsConfig): VariantsConfig {
  const names = Object.keys(validateOptions(schema, config).variants);
  if (names.length === 0)
    throw invalidOptions('variants', 'options.variants is empty. Name at least one variant.');
  for (const name of names) lineageOf(config, name);
  const { defaultVariant } = config;
  if (defaultVariant !== undefined && !names.includes(defaultVariant)) {
    const reason = `defaultVariant is "${defaultVariant}", which does not exist.`;
    throw new VariantError(`${reason} ${knownVariants(config, defaultVariant)}`);
  }
  return config;
}

export function resolveVariant(config: VariantsConfig, chosen: string | undefined): Variant {
  const { defaultVariant } = defineVariants(config);
  const name = chosen ?? defaultVariant;
  if (name === undefined) {
    throw new VariantError(
      `No variant was chosen. ${knownVariants(config)} Set the environment variable VARIANT, or the variant option.`,
    );
  }
  if (!Object.hasOwn(config.variants, name)) {
    throw new VariantError(`There is no variant "${name}". ${knownVariants(config, name)}`);
  }
  return mergeVariant(config, name);
}

export const otherVariantsOf = (config: VariantsConfig, name: string): Variant[] =>
  Object.keys(config.variants).flatMap((other) => (other === name ? [] : mergeVariant(config, other)));

/** Each variable of any variant, with the values that it has. */
export function knownValuesOf(config: VariantsConfig): Record<string, unknown[]> {
  const values = new Map<string, Set<unknown>>();
  for (const name of Object.keys(config.variants)) {
    const { variables, ifdef } = mergeVariant(config, name);
    const own = Object.entries(variables).map(([variable, value]) => [variable, [value]] as const);
    for (const [variable, some] of [...own, ...Object.entries(ifdef?.knownValues ?? {})])
      for (const value of some) getOrCreate(values, variable, () => new Set()).add(value);
  }
  return Object.fromEntries([...values].map(([variable, all]) => [variable, [...all]]));
}

export function sharedVariablesOf(config: VariantsConfig): string[] {
  const all = Object.keys(config.variants).map((name) => mergeVariant(config, name).variables);
  return Object.keys(all[0] ?? {}).filter((variable) => all.every((own) => Object.hasOwn(own, variable)));
}

function mergeVariant(config: VariantsConfig, name: string): Variant {
  const layers = [
    config.base ?? {},
    ...lineageOf(config, name).map((ancestor) => config.variants[ancestor]!),
  ];
  const merged = layers.reduce<unknown>(merge, { variables: {}, strings: {} }) as Variant & {
    extends?: unknown;
  };
  delete merged.extends;
  // A key is in `strings` or in `text`: in the one where the last layer that has it puts it.
  const isText = (key: string): boolean =>
    layers.findLast(({ strings, text }) => (strings?.[key] ?? text?.[key]) !== undefined)?.text?.[key] !==
    undefined;
  if (merged.text) {
    merged.strings = Object.fromEntries(Object.entries(merged.strings).filter(([key]) => !isText(key)));
    merged.text = Object.fromEntries(Object.entries(merged.text).filter(([key]) => isText(key)));
  }
  // ['lodash', 'map'] is one value, a module and its export, and not a list to add to.
  const provide = Object.fromEntries(layers.flatMap((layer) => Object.entries(layer.provide ?? {})));
  const { include, exclude, strict } = config;
  return { ...merged, provide, name, include, ...(exclude && { exclude }), ...(strict && { strict }) };
}

function knownVariants({ variants }: VariantsConfig, typed?: string): string {
  const names = Object.keys(variants);
  return `The variants are: ${names.join(', ')}.${typed ? didYouMean(typed, names) : ''}`;
}

/** The variant's ancestors, each once and before its heirs, and then itself. */
function lineageOf(config: VariantsConfig, name: string): string[] {
  const lineage = new Set<string>();
  const visit = (current: string, heirs: string[]): void => {
    if (heirs.includes(current)) {
      const cycle = [...heirs.slice(heirs.indexOf(current)), current].join(' → ');
      throw new VariantError(`extends has a cycle: ${cycle}. Move what they share into base.`);
    }
    if (!Object.hasOwn(config.variants, current)) {
      const reason = `Variant "${heirs.at(-1)}" extends "${current}", which does not exist.`;
      throw new VariantError(`${reason} ${knownVariants(config, current)}`);
    }
    if (lineage.has(current)) return;
    for (const parent of toList(config.variants[current]!.extends)) visit(parent, [...heirs, current]);
    lineage.add(current);
  };
  visit(name, []);
  return [...lineage];
}

function merge(earlier: unknown, later: unknown): unknown {
  if (Array.isArray(earlier) && Array.isArray(later))
    return [...(earlier as unknown[]), ...(later as unknown[])];
  if (!isPlainObject(earlier) || !isPlainObject(later)) return later;
  const entries = new Map(Object.entries(earlier));
  for (const [key, value] of Object.entries(later)) {
    // `undefined` says nothing new, as in `forbid: isCi ? … : undefined`.
    if (value !== undefined || !entries.has(key)) entries.set(key, merge(entries.get(key), value));
  }
  return Object.fromEntries(entries);
}
