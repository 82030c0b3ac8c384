// Expands dimensions into the variants that they multiply to.
import { VariantError } from '../../shared/errors';
import { limits } from '../../shared/limits';
import { toList } from '../../shared/objects';
import { didYouMean } from '../../shared/options/suggest';
import type { Selector, VariantsConfig } from './schema';

/** One value of each dimension, in their order. */
export type Point = string[];

/** Points that `skip` could still bring below the limit are counted one by one, up to this many. */
const MOST_TO_COUNT = 100 * limits.variants;

export class Dimensions {
  readonly names: string[];
  /** Of each dimension, without the abstract ones. */
  readonly values: string[][];

  constructor(private readonly config: VariantsConfig) {
    const dimensions = Object.entries(config.dimensions ?? {});
    this.names = dimensions.map(([name]) => name);
    this.values = dimensions.map(([, values]) => Object.keys(values).filter((key) => !values[key]!.abstract));
    if (config.dimensions && dimensions.length === 0)
      throw new VariantError(
        'dimensions is empty. Add one, such as edition: { free: {}, pro: {} }, or remove the key.',
      );
    for (const [index, name] of this.names.entries()) requireUsable(name, this.values[index]!);
  }

  /** By the variant's name. The first dimension changes slowest. */
  expand(): Map<string, Point> {
    const skips = (this.config.skip ?? []).map((selector, index) => this.compile(selector, `skip[${index}]`));
    const points = new Map<string, Point>();
    if (this.names.length === 0) return points;
    const size = this.values.reduce((product, { length }) => product * length, 1);
    if (size > (skips.length > 0 ? MOST_TO_COUNT : limits.variants)) throw this.tooMany(size);
    const point: Point = [];
    const visit = (depth: number): void => {
      for (const value of this.values[depth]!) {
        point[depth] = value;
        if (depth + 1 < this.values.length) visit(depth + 1);
        else if (!skips.some((matches) => matches(point))) add([...point]);
      }
    };
    const add = (found: Point): void => {
      const name = found.join('-');
      if (points.has(name)) throw sameName(name, this.describe(points.get(name)!), this.describe(found));
      if (points.set(name, found).size > limits.variants) throw this.tooMany(size);
    };
    visit(0);
    if (points.size === 0)
      throw new VariantError('skip leaves out every variant of dimensions. Narrow it, or remove it.');
    return points;
  }

  /** `place` is where the config has the selector. */
  compile(selector: Selector, place: string): (point: Point) => boolean {
    const tests = Object.entries(selector).flatMap(([name, given]) => {
      const index = this.names.indexOf(name);
      if (index === -1) {
        const known =
          this.names.length > 0 ? `The dimensions are: ${this.names.join(', ')}.` : 'Add dimensions.';
        throw new VariantError(
          `${place}: there is no dimension "${name}". ${known}${didYouMean(name, this.names)}`,
        );
      }
      if (given === undefined) return [];
      const [wanted, values] = [toList(given), this.values[index]!];
      if (wanted.length === 0)
        throw new VariantError(`${place}.${name} is empty, so it matches nothing. Name a value.`);
      const unknown = wanted.find((value) => !values.includes(value));
      if (unknown === undefined) return { index, wanted };
      throw new VariantError(
        `${place}: ${name} has no value "${unknown}". Its values are: ${someOf(values)}.${didYouMean(unknown, values)}`,
      );
    });
    return (point) => tests.every(({ index, wanted }) => wanted.includes(point[index]!));
  }

  describe(point: Point): string {
    return `{ ${point.map((value, index) => `${this.names[index]}: '${value}'`).join(', ')} }`;
  }

  private tooMany(size: number): VariantError {
    const factors = this.values.map(({ length }, index) => `${length} of ${this.names[index]}`).join(' × ');
    return tooManyVariants(`dimensions multiply to ${size.toLocaleString('en')} variants (${factors})`);
  }
}

function requireUsable(name: string, values: string[]): void {
  if (!/^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name))
    throw new VariantError(
      `dimensions: "${name}" cannot be a variable in a condition. Name it with letters, digits and _.`,
    );
  if (values.length === 0)
    throw new VariantError(`dimensions.${name} has no value to build. Give it one, or remove the dimension.`);
  const odd = values.find((value) => /^\.*$|[/\\]/.test(value));
  if (odd !== undefined)
    throw new VariantError(
      `dimensions.${name}: "${odd}" cannot be part of a folder's name. Rename the value.`,
    );
}

export const sameName = (name: string, first: string, second: string): VariantError =>
  new VariantError(`Two variants would be named "${name}": ${first} and ${second}. Rename one, or skip it.`);

export const tooManyVariants = (fact: string): VariantError =>
  new VariantError(
    `${fact}, which is over the limit of ${limits.variants.toLocaleString('en')}. Remove some, or split the config.`,
  );

export const someOf = (names: readonly string[], most = 12): string =>
  names.length <= most + 1
    ? names.join(', ')
    : `${names.slice(0, most).join(', ')} and ${names.length - most} more`;
