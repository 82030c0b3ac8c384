import { VariantError } from '../../shared/errors';
import { isNegated } from '../../shared/files/globs';
import { lazy } from '../../shared/libraries';
import { limits } from '../../shared/limits';
import { getOrCreate, toList } from '../../shared/objects';
import { didYouMean } from '../../shared/options/suggest';
import { invalidOptions, validateOptions } from '../../shared/options/validateOptions';
import { Dimensions, sameName, someOf, tooManyVariants, type Point } from './dimensions';
import { mergeSettings, mergeValues } from './mergeSettings';
import { schema, type Variant, type VariantDefinition, type VariantsConfig } from './schema';

/** Settings as the config has them: `base`, a dimension's value, a combination, or one of `variants`. */
export interface Entry {
  /** Where it is in the config: `dimensions.brand.acme`. */
  place: string;
  /** As `extends` names it. */
  name: string;
  settings: VariantDefinition;
  /** The dimension of which it is a value. */
  dimension?: string;
}

const catalogs = new WeakMap<VariantsConfig, Catalog>();

/** Checks a config. What is worked out is kept, until it is checked again. */
export function readConfig(config: VariantsConfig): Catalog {
  const catalog = new Catalog(validateOptions(schema, config));
  catalogs.set(config, catalog);
  return catalog;
}

export const catalogOf = (config: VariantsConfig): Catalog => catalogs.get(config) ?? readConfig(config);

/** All variants of a config. A variant's settings are merged only when it is asked for. */
export class Catalog {
  /** Those that can be built: what the dimensions give, and then `variants`. */
  readonly names: string[];
  readonly dimensions: Dimensions;
  readonly entries: Entry[];
  readonly combinations: (Entry & { matches(point: Point): boolean })[];
  private readonly base: Entry;
  private readonly points: Map<string, Point>;
  private readonly values: Map<string, Entry>[];
  private readonly named: Map<string, Entry>;
  private readonly ancestors = new Map<Entry, Entry[]>();
  private readonly variants = new Map<string, Variant>();

  /** Each variable of any variant, with the values that it has. */
  readonly knownValues = lazy((): Record<string, unknown[]> => {
    const values = new Map(this.dimensions.names.map((name) => [name, new Set<unknown>()]));
    const ofDimensions = [...values.values()];
    for (const point of this.points.values())
      point.forEach((value, index) => ofDimensions[index]!.add(value));
    for (const { variables, known } of this.distinctVariables()) {
      const own = Object.entries(variables).map(([variable, value]) => [variable, [value]] as const);
      for (const [variable, some] of [...own, ...Object.entries(known)])
        for (const value of some) getOrCreate(values, variable, () => new Set()).add(value);
    }
    return Object.fromEntries([...values].map(([variable, all]) => [variable, [...all]]));
  });

  /** The names of the variables that every variant sets. */
  readonly sharedVariables = lazy((): string[] => {
    const all = this.distinctVariables().map(({ variables }) => variables);
    return Object.keys(all[0] ?? {}).filter((variable) => all.every((own) => Object.hasOwn(own, variable)));
  });

  /** Many variants take their variables from the same entries, which are merged once. */
  private readonly distinctVariables = lazy(() =>
    this.distinct(({ variables, ifdef }) => variables ?? ifdef?.knownValues).map(({ lineage }) => {
      const merged = <T>(
        pick: (settings: VariantDefinition) => Record<string, T> | undefined,
      ): Record<string, T> =>
        lineage.map(({ settings }) => pick(settings) ?? {}).reduce<unknown>(mergeValues, {}) as Record<
          string,
          T
        >;
      return {
        variables: merged(({ variables }) => variables),
        known: merged(({ ifdef }) => ifdef?.knownValues),
      };
    }),
  );

  readonly owned = lazy(() => new Set(this.entries.flatMap(({ settings }) => settings.owns ?? [])));
  readonly suffixes = lazy(() => [
    ...new Set(this.entries.flatMap(({ settings }) => settings.suffixes ?? [])),
  ]);

  constructor(private readonly config: VariantsConfig) {
    const entriesIn = (
      place: string,
      all: Record<string, VariantDefinition>,
      dimension?: string,
    ): Map<string, Entry> =>
      new Map(
        Object.entries(all).map(([name, settings]) => [
          name,
          { place: `${place}.${name}`, name, settings, dimension },
        ]),
      );
    this.dimensions = new Dimensions(config);
    this.points = this.dimensions.expand();
    this.base = { place: 'base', name: 'base', settings: config.base ?? {} };
    this.values = this.dimensions.names.map((name) =>
      entriesIn(`dimensions.${name}`, config.dimensions![name]!, name),
    );
    this.combinations = (config.combinations ?? []).map((settings, index) => {
      const place = `combinations[${index}]`;
      return {
        place,
        name: place,
        settings,
        matches: this.dimensions.compile(settings.when, `${place}.when`),
      };
    });
    this.named = entriesIn('variants', config.variants ?? {});
    this.entries = [
      this.base,
      ...this.values.flatMap((all) => [...all.values()]),
      ...this.combinations,
      ...this.named.values(),
    ];
    this.names = [...this.points.keys(), ...[...this.named.keys()].filter((name) => this.has(name))];
    this.requireSound();
  }

  has(name: string): boolean {
    return this.points.has(name) || (this.named.has(name) && !this.named.get(name)!.settings.abstract);
  }

  /** The variant's name, or the default's. `remedy` says how to choose one. */
  choose(name = this.config.defaultVariant, remedy = ''): string {
    if (name === undefined) throw new VariantError(`No variant was chosen. ${this.known()} ${remedy}`);
    if (this.has(name)) return name;
    throw new VariantError(`There is no variant "${name}"${this.whyNot(name)}. ${this.known(name)}`);
  }

  variant(name: string): Variant {
    return getOrCreate(this.variants, name, () => {
      const lineage = this.lineageOf(name);
      const owns = new Set(lineage.flatMap(({ settings }) => settings.owns ?? []));
      const foreign = [...this.owned()].filter((glob) => !owns.has(glob));
      const merged = mergeSettings([
        ...lineage.flatMap(({ settings, dimension, name }) =>
          dimension === undefined ? settings : [{ variables: { [dimension]: name } }, settings],
        ),
        ...(foreign.length > 0 ? [{ forbid: { files: foreign } }] : []),
      ]);
      const otherSuffixes = this.suffixes().filter((suffix) => !merged.suffixes?.includes(suffix));
      const { include, exclude, strict } = this.config;
      return {
        ...merged,
        name,
        include,
        ...(exclude && { exclude }),
        ...(strict && { strict }),
        ...(otherSuffixes.length > 0 && { otherSuffixes }),
      };
    });
  }

  /** What a variant is made of, each entry once and before its heirs. */
  lineageOf(name: string): Entry[] {
    return [...new Set([this.base, ...this.partsOf(name).flatMap((entry) => this.withAncestors(entry))])];
  }

  /** Of the variants that have the same entries among those in which `pick` finds something, the first. */
  distinct(pick: (settings: VariantDefinition) => unknown): { name: string; lineage: Entry[] }[] {
    const setters = this.entries.filter(({ settings }) => pick(settings) !== undefined);
    const numbers = new Map(setters.map((entry, index) => [entry, index]));
    const keys = new Map<Entry, string>();
    const keyOf = (part: Entry): string =>
      getOrCreate(keys, part, () =>
        this.withAncestors(part)
          .flatMap((entry) => numbers.get(entry) ?? [])
          .join(),
      );
    const names = new Map<string, string>();
    for (const name of setters.some((entry) => entry !== this.base) ? this.names : this.names.slice(0, 1))
      getOrCreate(names, this.partsOf(name).map(keyOf).join(), () => name);
    return [...names.values()].map((name) => ({
      name,
      lineage: this.lineageOf(name).filter((entry) => numbers.has(entry)),
    }));
  }

  /** The entries that a name stands for, without what they extend. */
  partsOf(name: string): Entry[] {
    const point = this.points.get(name);
    if (!point) return [this.named.get(name)!];
    const values = point.map((value, index) => this.values[index]!.get(value)!);
    return [...values, ...this.combinations.filter((one) => one.matches(point))];
  }

  withAncestors(entry: Entry, heirs: Entry[] = []): Entry[] {
    if (heirs.includes(entry)) {
      const cycle = [...heirs.slice(heirs.indexOf(entry)), entry].map(({ name }) => name).join(' → ');
      throw new VariantError(`extends has a cycle: ${cycle}. Move what they share into base.`);
    }
    return getOrCreate(this.ancestors, entry, () => {
      const parents = toList(entry.settings.extends).flatMap((name) => this.parentsOf(entry, name));
      return [...new Set(parents.flatMap((parent) => this.withAncestors(parent, [...heirs, entry]))), entry];
    });
  }

  /** A dimension's value looks among the other values of that dimension first. */
  private parentsOf(heir: Entry, name: string): Entry[] {
    const siblings = this.values[this.dimensions.names.indexOf(heir.dimension!)];
    const sibling = siblings?.get(name);
    if (sibling && sibling !== heir) return [sibling];
    if (this.named.has(name) || (this.points.has(name) && !siblings)) return this.partsOf(name);
    const who = this.named.get(heir.name) === heir ? `Variant "${heir.name}"` : heir.place;
    const candidates = [...(siblings?.keys() ?? this.points.keys()), ...this.named.keys()];
    const known = siblings
      ? `It can extend: ${someOf(candidates)}.`
      : `The variants are: ${someOf(candidates)}.`;
    throw new VariantError(
      `${who} extends "${name}", which does not exist. ${known}${didYouMean(name, candidates)}`,
    );
  }

  private requireSound(): void {
    const { names, config } = this;
    if (names.length === 0) {
      const fault =
        this.named.size > 0 ? 'has only abstract variants' : config.variants ? 'is empty' : 'is missing';
      throw invalidOptions(
        'variants',
        `options.variants ${fault}. Name at least one variant, or add dimensions.`,
      );
    }
    if (names.length > limits.variants)
      throw tooManyVariants(`The config has ${names.length.toLocaleString('en')} variants`);
    for (const { name, place } of this.named.values())
      if (this.points.has(name))
        throw sameName(name, this.dimensions.describe(this.points.get(name)!), place);
    for (const entry of this.entries) {
      if (entry.settings.extends !== undefined) this.withAncestors(entry);
      requireSoundEntry(entry, this.dimensions.names);
    }
    const { defaultVariant: name } = config;
    if (name !== undefined && !this.has(name))
      throw new VariantError(
        `defaultVariant is "${name}", which does not exist${this.whyNot(name)}. ${this.known(name)}`,
      );
  }

  private whyNot(name: string): string {
    if (this.named.has(name)) return ': it is abstract, and can only be extended';
    const isSkipped = (rest: string, depth: number): boolean =>
      this.dimensions.values[depth]?.some((value) =>
        depth === this.values.length - 1
          ? rest === value
          : rest.startsWith(`${value}-`) && isSkipped(rest.slice(value.length + 1), depth + 1),
      ) ?? false;
    return isSkipped(name, 0) ? ': skip leaves it out' : '';
  }

  private known(typed?: string): string {
    return `The variants are: ${someOf(this.names)}.${typed ? didYouMean(typed, this.names) : ''}`;
  }
}

function requireSoundEntry({ place, settings }: Entry, dimensions: string[]): void {
  const { variables, owns, suffixes } = settings;
  const taken = variables && dimensions.find((name) => Object.hasOwn(variables, name));
  if (taken) {
    throw new VariantError(
      `${place}.variables: ${taken} is a dimension, and so a variable already. Rename the variable, or extend a variant that has the value.`,
    );
  }
  const exception = owns?.find(isNegated);
  if (exception)
    throw new VariantError(
      `${place}.owns: "${String(exception)}" cannot be owned. Narrow the other globs instead.`,
    );
  const odd = suffixes?.find((suffix) => !/^(?:\.[^./\\*]+)+$/.test(suffix));
  if (odd !== undefined) {
    const meant = /[\w-]+/.exec(odd)?.[0] ?? 'ios';
    throw new VariantError(
      `${place}.suffixes: "${odd}" is not a dot and a name. Write ".${meant}" for a.${meant}.js.`,
    );
  }
}
