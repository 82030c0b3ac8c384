import type { Catalog } from './catalog';
import { someOf } from './dimensions';

/** Up to this many, names are the plainest. */
const FEW = 6;

/** For each variable, the values that it may have. */
type Box = Map<string, Set<unknown>>;

/** Names a set of variants briefly: `edition=free`, and not its forty members. */
export function describeVariants(catalog: Catalog, names: readonly string[]): string {
  const { names: all, dimensions } = catalog;
  if (names.length === 1 || (names.length <= FEW && dimensions.names.length === 0)) return names.join(', ');
  if (names.length === all.length) return `all ${all.length} variants`;
  const wanted = new Set(names);
  const others = all.filter((name) => !wanted.has(name));
  const variables = Object.keys(catalog.variant(names[0]!).variables);
  const choices = [dimensions.names, ...variables.map((variable) => [variable])];
  const texts = [
    ...choices.flatMap((keys) => (keys.length > 0 && describeBy(keys, catalog, wanted, others)) || []),
    ...(names.length > FEW && others.length <= FEW ? [`all but ${others.join(', ')}`] : []),
  ];
  const plain = someOf(names, FEW - 1);
  return texts.find((text) => names.length > FEW || text.length <= plain.length) ?? plain;
}

/** Grows a box around each variant that none holds yet, as far as it takes in no other. Gives up past three boxes. */
function describeBy(
  keys: string[],
  catalog: Catalog,
  wanted: Set<string>,
  others: string[],
): string | undefined {
  const valueOf = (name: string, key: string): unknown => catalog.variant(name).variables[key];
  const holds = (box: Box, name: string, ignored?: string): boolean =>
    keys.every((key) => key === ignored || (box.get(key)?.has(valueOf(name, key)) ?? true));
  const boxes: string[] = [];
  for (let left = [...wanted]; left.length > 0;) {
    const box: Box = new Map(keys.map((key) => [key, new Set([valueOf(left[0]!, key)])]));
    if (boxes.length === 3 || others.some((name) => holds(box, name))) return undefined;
    const barredIn = (key: string): Set<unknown> =>
      new Set(others.filter((name) => holds(box, name, key)).map((name) => valueOf(name, key)));
    for (const key of keys) if (barredIn(key).size === 0) box.delete(key);
    for (const [key, values] of box) {
      const barred = barredIn(key);
      for (const name of wanted)
        if (holds(box, name, key) && !barred.has(valueOf(name, key))) values.add(valueOf(name, key));
    }
    const values = [...box.values()].flatMap((some) => [...some]);
    if (values.some((value) => !['string', 'number', 'boolean'].includes(typeof value))) return undefined;
    const parts = [...box].map(([key, some]) => {
      const barred = [...barredIn(key)];
      const isExact = barred.length + some.size === catalog.knownValues()[key]?.length;
      if (some.size > 3 && isExact && barred.length <= 3) return `${key}!=${barred.join('|')}`;
      return some.size <= FEW ? `${key}=${[...some].join('|')}` : undefined;
    });
    if (parts.includes(undefined)) return undefined;
    boxes.push(parts.join(' '));
    left = left.filter((name) => !holds(box, name));
  }
  return boxes.join(', ');
}
