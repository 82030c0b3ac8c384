import { getOrCreate } from '../../shared/objects';
import type { View } from '../../variants';

/** A question about a variant. Answers are compared with `===`. */
export type Aspect = (view: View) => unknown;

/** Variants that are alike in some respects, so that what holds for one of them holds for all. */
export class Group {
  /** It speaks for the others. */
  readonly view: View;
  readonly names: string[];
  private readonly parts = new WeakMap<Aspect, { byAnswer: Map<unknown, Group>; all: Group[] }>();

  constructor(readonly views: readonly View[]) {
    this.view = views[0]!;
    this.names = views.map(({ name }) => name);
  }

  /** By their answers. Most files ask the same few questions, so each split is remembered. */
  split(...aspects: Aspect[]): Group[] {
    return aspects.reduce<Group[]>(
      (groups, aspect) => groups.flatMap((one) => (one.views.length === 1 ? one : one.splitBy(aspect).all)),
      [this],
    );
  }

  /** The part of such a split that holds one of the group's variants. */
  partWith(view: View, aspects: readonly Aspect[]): Group {
    return aspects.reduce<Group>(
      (group, aspect) =>
        group.views.length === 1 ? group : group.splitBy(aspect).byAnswer.get(aspect(view))!,
      this,
    );
  }

  private splitBy(aspect: Aspect): { byAnswer: Map<unknown, Group>; all: Group[] } {
    return getOrCreate(this.parts, aspect, () => {
      const members = new Map<unknown, View[]>();
      for (const view of this.views) getOrCreate(members, aspect(view), () => []).push(view);
      const byAnswer = new Map(
        [...members].map(([answer, views]) => [answer, members.size === 1 ? this : new Group(views)]),
      );
      return { byAnswer, all: [...byAnswer.values()] };
    });
  }
}

/** Asks each variant once, and gives a number for each distinct answer. */
export function aspectOf(ask: (view: View) => string): Aspect {
  const numbers = new Map<string, number>();
  const known = new Map<View, number>();
  return (view) => getOrCreate(known, view, () => getOrCreate(numbers, ask(view), () => numbers.size));
}

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** Equal for settings that are equal. A function is equal only to itself. */
export const textOfSettings = (settings: unknown): string =>
  JSON.stringify(settings, (_, value: unknown) => {
    if (typeof value === 'function')
      return { function: getOrCreate(identities, value, () => identityCount++) };
    return value instanceof RegExp ? { pattern: String(value) } : value;
  });
