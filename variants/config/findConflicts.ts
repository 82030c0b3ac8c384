import { isDeepStrictEqual } from 'node:util';
import { isPlainObject } from '../../shared/objects';
import type { Catalog, Entry } from './catalog';

export interface Conflict {
  /** The last part of its path. */
  key: string;
  message: string;
}

/** Every value of some settings that a later one would replace, by its path. Lists append, so they never clash. */
function leavesOf(settings: object, above = ''): [path: string, value: unknown][] {
  return Object.entries(settings).flatMap(([key, value]): [string, unknown][] => {
    if (above === '' && ['extends', 'abstract', 'when'].includes(key)) return [];
    if (value === undefined || (Array.isArray(value) && above !== 'provide\0')) return [];
    // A key is in one of the two, whichever has it last.
    const path = above + (above === '' && key === 'text' ? 'strings' : key);
    return isPlainObject(value) ? leavesOf(value, `${path}\0`) : [[path, value]];
  });
}

/** The keys to which two dimensions give different values, with nothing after them to settle it. */
export function findConflicts(catalog: Catalog, name: string): Conflict[] {
  if (catalog.dimensions.names.length < 2) return [];
  const [, ...lineage] = catalog.lineageOf(name);
  // What a value extends speaks for that dimension.
  const ownerOf = (entry: Entry): Entry | undefined =>
    lineage.findLast((one) => one.dimension !== undefined && catalog.withAncestors(one).includes(entry));
  const setters = new Map<string, { entry: Entry; owner: Entry; value: unknown }[]>();
  for (const entry of lineage) {
    const owner = ownerOf(entry);
    for (const [path, value] of leavesOf(entry.settings)) {
      // A value that extends an entry overrides it on purpose.
      const others = (setters.get(path) ?? []).filter(
        (other) =>
          owner &&
          other.owner.dimension !== owner.dimension &&
          !catalog.withAncestors(entry).includes(other.entry),
      );
      setters.set(path, owner ? [...others, { entry, owner, value }] : []);
    }
  }
  return [...setters].flatMap(([path, all]) => {
    const last = all.at(-1);
    const earlier = all.findLast(({ value }) => !isDeepStrictEqual(value, last!.value));
    if (!last || !earlier) return [];
    const [section, ...keys] = path.split('\0');
    const shown =
      section === 'strings' && last.entry.settings.text?.[keys[0]!] !== undefined ? 'text' : section;
    const [first, second] = [earlier, last].map(({ owner }) => `${owner.dimension}=${owner.name}`);
    return {
      key: keys.at(-1) ?? section!,
      message: `${first} and ${second} give ${[shown, ...keys].join('.')} different values, and the latter wins. Settle it in combinations.`,
    };
  });
}
