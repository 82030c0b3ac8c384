import * as is from '../../shared/options/schemaBuilder';

/** Every feature is off unless it is set to true. */
export interface LodashFeaturesOptions {
  /** lodash's own cache classes, for engines without Map. */
  caching?: boolean;
  /** Shortcut fusion in `flow` and `flowRight`. */
  chaining?: boolean;
  /** Dates and class instances in the source of `matches`, `conforms` and the like. */
  cloning?: boolean;
  /** Converting arguments, such as `'2'` where a number belongs. */
  coercions?: boolean;
  /** Objects as the collection of `map`, `filter`, `forEach` and the like. */
  collections?: boolean;
  /** Curried functions as the argument of `bind` and `partial`. */
  currying?: boolean;
  /** Accented letters in `camelCase` and the other case methods. */
  deburring?: boolean;
  /** Comparing and cloning maps, sets, buffers and typed arrays. */
  exotics?: boolean;
  /** Spreading `arguments` objects in lists of keys or functions. */
  flattening?: boolean;
  /** Workarounds for old engines and polyfills. */
  guards?: boolean;
  /** Remembering parsed property paths. */
  memoizing?: boolean;
  /** The original's source as the `toString()` of a wrapped function. */
  metadata?: boolean;
  /** Paths such as `'a.b'` in shorthands and `invokeMap`. */
  paths?: boolean;
  /** Placeholders in `bind` and `partial`. */
  placeholders?: boolean;
  /** A key, pair or object in place of a callback. */
  shorthands?: boolean;
  /** Emoji and combining marks in size, truncate, pad and the like. */
  unicode?: boolean;
}

export type Feature = keyof LodashFeaturesOptions;

export const schema = is.optionsSchema(
  'LodashFeaturesPlugin',
  'lodash-features',
  is.object<LodashFeaturesOptions>({
    caching: [is.boolean, "lodash's own cache classes, for engines without Map."],
    chaining: [is.boolean, 'Shortcut fusion in flow and flowRight.'],
    cloning: [is.boolean, 'Dates and class instances in the source of matches, conforms and the like.'],
    coercions: [is.boolean, "Converting arguments, such as '2' where a number belongs."],
    collections: [is.boolean, 'Objects as the collection of map, filter, forEach and the like.'],
    currying: [is.boolean, 'Curried functions as the argument of bind and partial.'],
    deburring: [is.boolean, 'Accented letters in camelCase and the other case methods.'],
    exotics: [is.boolean, 'Comparing and cloning maps, sets, buffers and typed arrays.'],
    flattening: [is.boolean, 'Spreading arguments objects in lists of keys or functions.'],
    guards: [is.boolean, 'Workarounds for old engines and polyfills.'],
    memoizing: [is.boolean, 'Remembering parsed property paths.'],
    metadata: [is.boolean, "The original's source as the toString() of a wrapped function."],
    paths: [is.boolean, "Paths such as 'a.b' in shorthands and invokeMap."],
    placeholders: [is.boolean, 'Placeholders in bind and partial.'],
    shorthands: [is.boolean, 'A key, pair or object in place of a callback.'],
    unicode: [is.boolean, 'Emoji and combining marks in size, truncate, pad and the like.'],
  }),
);

export const FEATURES = Object.keys(schema.properties!) as Feature[];
