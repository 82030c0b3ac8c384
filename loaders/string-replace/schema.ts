import { filterProperties, type FilterOptions } from '../../shared/files/globs';
import type { LoaderContext } from '../../shared/bundler/loaderContext';
import * as is from '../../shared/options/schemaBuilder';

/** Gets the arguments that `String.prototype.replace` gives. In a build, it may return a promise. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- typed as in TypeScript's own lib
export type Replacer = (this: LoaderContext, match: string, ...rest: any[]) => unknown;

export interface ReplaceRule {
  /** A plain string matches once, unless `all` or `flags` is set. */
  search?: string | RegExp;
  /** Text with `$` patterns, or a function. */
  replace?: string | Replacer;
  /** Makes a string `search` a regular expression with these flags. */
  flags?: string;
  /** Fails the build if the rule changes nothing in a file. */
  strict?: boolean;
  /** Replaces every occurrence. */
  all?: boolean;
  /** Whole words and their literal text, all in one pass. */
  values?: Record<string, string | number | boolean>;
  /** As `values`, but each value is text, and is escaped for where its key stands. */
  text?: Record<string, string | number | boolean>;
}

export interface StringReplaceOptions extends ReplaceRule, FilterOptions {
  /** Rules that run in sequence. */
  multiple?: ReplaceRule[];
}

const ruleProperties: is.Properties<ReplaceRule> = {
  search: [is.either(is.string, is.regExp), 'What to find. A plain string matches once unless all is set.'],
  replace: [is.either(is.string, is.callback<Replacer>()), 'Text with $ patterns, or a function.'],
  flags: [is.string, 'Makes a string search a regular expression with these flags.'],
  strict: [is.boolean, 'Fails the build if the rule changes nothing in a file.'],
  all: [is.boolean, 'Replaces every occurrence.'],
  values: [
    is.record(is.either(is.string, is.number, is.boolean)),
    "Whole words and their text: { KEY: 'text' }.",
  ],
  text: [
    is.record(is.either(is.string, is.number, is.boolean)),
    'Whole words and their text, escaped for its place.',
  ],
};

export const schema = is.optionsSchema(
  'string-replace',
  'string-replace',
  is.object<StringReplaceOptions>({
    ...ruleProperties,
    multiple: [is.list(is.object<ReplaceRule>(ruleProperties)), 'Rules that run in sequence.'],
    ...filterProperties,
  }),
);
