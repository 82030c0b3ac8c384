// What each of lodash's entry points keeps, whatever the options say.
import type { Feature } from './schema';
import { standIns } from './standIns';

const names = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/));

/** Methods whose plain form is the feature, and those that lodash-webpack-plugin gives it to. */
const NEEDED_BY: Partial<Record<Feature, ReadonlySet<string>>> = {
  cloning: names('clone cloneDeep cloneDeepWith cloneWith'),
  coercions: names('fill isInteger parseInt toFinite toInteger toLength toSafeInteger toString'),
  currying: names('ary flip partialRight rearg unary'),
  flattening: names(`
    concat difference differenceBy differenceWith flatMap flatMapDeep flatMapDepth flatten flattenDeep flattenDepth
    union unionBy unionWith xor xorBy xorWith`),
  paths: names(`
    at get has hasIn invoke iteratee matchesProperty method methodOf omit pick property propertyOf result
    set setWith toPath unset update updateWith zipObjectDeep`),
  shorthands: names('iteratee'),
  unicode: names('camelCase kebabCase lowerCase snakeCase startCase upperCase words'),
};

/** These hold state, such as a counter, settings or a prototype, which a second copy would not share. */
const STATEFUL = names(`
  _metaMap curry curryRight memoize mixin template templateSettings uniqueId
  chain commit next plant toIterator toJSON value valueOf
  wrapperAt wrapperChain wrapperLodash wrapperReverse wrapperValue`);

/** These share state with the default export of lodash-es once the feature is on. */
const STATEFUL_WITH: Partial<Record<Feature, ReadonlySet<string>>> = {
  chaining: names('flow flowRight'),
  placeholders: names('bind bindKey partial partialRight'),
};

/** Files that only gather methods. In the CommonJS package, `lodash` is the monolith and imports nothing. */
const INDEXES = names('lodash array collection date function lang math number object seq string util');

export const isIndex = (name: string): boolean => INDEXES.has(name);
export const isStateful = (name: string): boolean => STATEFUL.has(name);

/** Of the features that the options leave off, those that stay off for a file that the app imports. */
export function featuresOffFor(name: string, off: readonly Feature[]): readonly Feature[] {
  const isMethodOrIndex = /^[a-z]+$/i.test(name) && !['core', 'fp', 'index'].includes(name);
  const sharesState = Object.entries(STATEFUL_WITH).some(
    ([feature, methods]) => methods.has(name) && !off.includes(feature as Feature),
  );
  if (!isMethodOrIndex || sharesState) return [];
  return off.filter((feature) => !NEEDED_BY[feature]?.has(name) && standIns.get(name)?.feature !== feature);
}
