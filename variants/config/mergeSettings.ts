import { isPlainObject } from '../../shared/objects';
import type { Variant, VariantDefinition } from './schema';

/** Later ones win. Objects merge, and lists append. */
export function mergeSettings(layers: readonly VariantDefinition[]): Omit<Variant, 'name'> {
  const merged = layers.reduce<unknown>(mergeValues, { variables: {}, strings: {} }) as Variant &
    VariantDefinition & { when?: unknown };
  for (const key of ['extends', 'abstract', 'owns', 'when'] as const) delete merged[key];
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
  return { ...merged, provide };
}

export function mergeValues(earlier: unknown, later: unknown): unknown {
  if (Array.isArray(earlier) && Array.isArray(later))
    return [...(earlier as unknown[]), ...(later as unknown[])];
  if (!isPlainObject(earlier) || !isPlainObject(later)) return later;
  const entries = new Map(Object.entries(earlier));
  for (const [key, value] of Object.entries(later)) {
    // `undefined` says nothing new, as in `forbid: isCi ? … : undefined`.
    if (value !== undefined || !entries.has(key)) entries.set(key, mergeValues(entries.get(key), value));
  }
  return Object.fromEntries(entries);
}
