// A few variants that between them have every branch, layer and swap.
import { getOrCreate } from '../../shared/objects';
import type { View } from '../../variants';
import { textOfSettings, Group } from './group';
import type { Survey } from './survey';

/** Of the variants in `among`, in their order. Choosing the smallest such set is NP-hard, so it is greedy. */
export function findCover(survey: Survey, among: readonly string[]): string[] {
  const wanted = new Set(among);
  const candidates = new Group(survey.all.views.filter(({ name }) => wanted.has(name))).split(
    survey.behaviour(),
  );
  const views = candidates.map(({ view }) => view);
  const claims = claimsOf(survey, views);
  const covered = new Set<string>();
  const chosen: View[] = [];
  // Following imports is slow, so a claim is tested only when it counts: a branch in a file that is not built is not taken.
  const has = (view: View, feature: string): boolean => {
    const own = claims.get(view)!;
    const file = own.get(feature);
    if (file !== undefined && survey.importers.mayBuild(file, view)) own.set(feature, undefined);
    else if (file !== undefined) own.delete(feature);
    return own.has(feature);
  };
  const openIn = (view: View): string[] => [...claims.get(view)!.keys()].filter((one) => !covered.has(one));
  // A gain can only fall, so one that is still the highest when it is worked out anew is the best.
  const gains = new Map([...claims].map(([view, { size }]) => [view, size]));
  for (;;) {
    const best = views.reduce((one, other) => (gains.get(other)! > gains.get(one)! ? other : one));
    const gain = gains.get(best)!;
    if (gain === 0) break;
    const open = openIn(best);
    const added = open.length < gain ? open : open.filter((feature) => has(best, feature));
    gains.set(best, added.length < gain ? added.length : 0);
    if (added.length < gain) continue;
    chosen.push(best);
    for (const feature of added) covered.add(feature);
  }

  // Later choices may have made an early one needless.
  const kept = new Set(chosen);
  for (const view of chosen) {
    const others = [...kept].filter((other) => other !== view);
    const isOnlyHere = (feature: string): boolean =>
      !others.some((other) => has(other, feature)) && has(view, feature);
    if (![...claims.get(view)!.keys()].some(isOnlyHere)) kept.delete(view);
  }
  const names = new Set([...kept].map(({ name }) => name));
  return names.size > 0 ? among.filter((name) => names.has(name)) : among.slice(0, 1);
}

/** For each feature, the module that a variant must build to have it, if any. */
type Claims = Map<string, string | undefined>;

function claimsOf({ features, faults }: Survey, views: View[]): Map<View, Claims> {
  const claims = new Map<View, Claims>(views.map((view) => [view, new Map()]));
  const members = new Map<Group, Claims[]>();
  const add = (feature: string, group: Group, file: string | undefined): void => {
    const own = getOrCreate(members, group, () => group.views.flatMap((view) => claims.get(view) ?? []));
    for (const one of own) one.set(feature, file);
  };
  for (const [feature, takers] of features) for (const { group, file } of takers) add(feature, group, file);
  // A variant whose build would fail should be among those that are built.
  for (const { use, place, message } of faults)
    add(textOfSettings([place.file, place.line, message]), use.group, use.file);
  for (const [view, own] of claims) {
    const byRequest = (view.variant.swaps ?? []).flatMap((swap) =>
      swap.file === undefined ? [[String(swap.request), swap] as const] : [],
    );
    for (const swap of new Map(byRequest).values()) own.set(textOfSettings(swap), undefined);
  }
  return claims;
}
