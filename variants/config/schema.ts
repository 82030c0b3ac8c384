import {
  schema as filenameSchema,
  type FilenameInjectorOptions,
} from '../../loaders/filename-injector/schema';
import { schema as ifdefSchema, type IfdefOptions } from '../../loaders/ifdef/schema';
import { schema as sassAssetsSchema, type SassAssetMapOptions } from '../../loaders/sass-asset-map/schema';
import { patterns, type Pattern } from '../../shared/files/globs';
import * as is from '../../shared/options/schemaBuilder';
import { swapProperties, type ModuleSwapOptions } from '../layers/schema';

export interface Forbid {
  /** Globs of files that may not be in the output. */
  files?: Pattern[];
  /** Text that may not be in any emitted file. */
  text?: string[];
}

export interface MergeRule {
  /** Globs of the files, by the path of the original. */
  files: Pattern | Pattern[];
  /** The paths of lists that a layer adds to, such as `'permissions'` or `'build.targets'`. Other lists are replaced. */
  append?: string[];
  /** A layer may have keys that none beneath it has. */
  newKeys?: boolean;
}

type IfdefSyntax = Omit<IfdefOptions, 'variables' | 'include' | 'exclude'>;

export interface VariantSettings extends ModuleSwapOptions {
  /** The names that conditions see. */
  variables?: Record<string, unknown>;
  /** ifdef's other options. */
  ifdef?: IfdefSyntax;
  /** string-replace's `values`. */
  strings?: Record<string, string | number | boolean>;
  /** As `strings`, but each value is text, and is escaped for where its key stands. */
  text?: Record<string, string | number | boolean>;
  /** `{ original: replacement }`, for file-replace. */
  files?: Record<string, string>;
  /** With `['.native', '.ios']`, `./a` gives `a.ios.ts`, else `a.native.ts`, else `a.ts`. */
  suffixes?: string[];
  /** JSON files whose layers merge instead of covering. */
  merge?: (Pattern | MergeRule)[];
  filename?: FilenameInjectorOptions;
  sassAssets?: SassAssetMapOptions;
  /** Plain values for DefinePlugin: `'text'` is a string, not code. */
  define?: Record<string, unknown>;
  provide?: Record<string, string | string[]>;
  forbid?: Forbid;
}

export interface VariantDefinition extends VariantSettings {
  /** Variants to start from, after `base`. */
  extends?: string | string[];
  /** It is only extended: never listed, checked or built. */
  abstract?: boolean;
  /** Globs that are forbidden in every variant that does not have, or extend, an entry that owns them. */
  owns?: Pattern[];
}

/** The names of the dimensions and of their values, as `defineVariants` infers them. */
type AnyShape = Record<string, Record<string, unknown>>;

/** `NoInfer`, for TypeScript before 5.4. */
type Fixed<T> = [T][T extends unknown ? 0 : never];

type NamesOf<T> = `${keyof T & (string | number)}`;

/** Matches the variants that have one of the given values in each of the given dimensions. */
export type Selector<Shape = AnyShape> = {
  [Name in keyof Shape]?: NamesOf<Shape[Name]> | NamesOf<Shape[Name]>[];
};

export interface Combination<Shape = AnyShape> extends Omit<VariantDefinition, 'abstract'> {
  when: Selector<Shape>;
}

export interface VariantsConfig<Shape = AnyShape> {
  /** The files that the loaders handle. Default: everything outside node_modules. */
  include?: Pattern | Pattern[];
  /** Files that are left alone on purpose, such as vendored code. `forbid` still applies. */
  exclude?: Pattern | Pattern[];
  /** Every warning of ours fails the build. */
  strict?: boolean;
  /** Used where no variant is named. */
  defaultVariant?: string;
  /** Globs of files that git ignores and that the tree of `run` needs, such as generated code. */
  keepIgnored?: Pattern | Pattern[];
  /** Set by `run` and `export` in a tree's own config: the project's files already hold the variant. */
  applied?: boolean;
  /** What every variant starts from. */
  base?: VariantSettings;
  /** The variants are their product, named by their values joined with `-`. Each dimension is also a variable. */
  dimensions?: { [Name in keyof Shape]: { [Value in keyof Shape[Name]]: VariantDefinition } };
  /** Leaves out the variants of `dimensions` that match. */
  skip?: Selector<Fixed<Shape>>[];
  /** Adds settings to the variants of `dimensions` that match. */
  combinations?: Combination<Fixed<Shape>>[];
  /** Variants by name, alone or beside `dimensions`. */
  variants?: Record<string, VariantDefinition>;
}

/** A variant with `base`, its dimensions and `extends` merged in. What it does not own is in `forbid.files`. */
export interface Variant extends VariantSettings {
  name: string;
  include?: VariantsConfig['include'];
  exclude?: VariantsConfig['exclude'];
  strict?: boolean;
  variables: NonNullable<VariantSettings['variables']>;
  strings: NonNullable<VariantSettings['strings']>;
  /** The suffixes that only other variants have. */
  otherSuffixes?: string[];
}

const { onUndefined, comments, blocks, lines, uncomment, knownValues } = ifdefSchema.properties!;
const ifdefSyntax = {
  type: 'object',
  properties: { onUndefined, comments, blocks, lines, uncomment, knownValues },
  additionalProperties: false,
} as is.Schema<IfdefSyntax>;

const pattern = is.either(is.nonEmptyString, is.regExp);

const mergeRule = is.object<MergeRule>(
  {
    files: [patterns, 'Globs of the files.'],
    append: [is.list(is.nonEmptyString), 'The paths of lists that a layer adds to.'],
    newKeys: [is.boolean, 'Lets a layer have keys that none beneath it has.'],
  },
  { files: true },
);

const forbid = is.object<Forbid>({
  files: [is.list(pattern), 'Globs of files that may not be in the output.'],
  text: [is.list(is.nonEmptyString), 'Text that may not be in any emitted file.'],
});

const settingsProperties: is.Properties<VariantSettings> = {
  variables: [is.record(is.anything), 'The names that conditions see.'],
  ifdef: [ifdefSyntax, "ifdef's other options."],
  strings: [is.record(is.either(is.string, is.number, is.boolean)), 'Whole words and their text.'],
  text: [
    is.record(is.either(is.string, is.number, is.boolean)),
    'Whole words and their text, escaped for its place.',
  ],
  files: [is.record(is.nonEmptyString), 'Files and their replacements: { original: replacement }.'],
  suffixes: [is.list(is.nonEmptyString), "Such as ['.native', '.ios']. Later ones win."],
  merge: [
    is.list(is.either(is.nonEmptyString, is.regExp, mergeRule)),
    'JSON files whose layers merge instead of covering.',
  ],
  filename: [filenameSchema, "filename-injector's options; {} for its defaults."],
  sassAssets: [sassAssetsSchema, "sass-asset-map's options."],
  ...swapProperties,
  define: [is.record(is.anything), 'Plain values for DefinePlugin.'],
  provide: [is.record(is.oneOrMany(is.nonEmptyString)), 'Names and their modules, for ProvidePlugin.'],
  forbid: [forbid, 'What may not be in the output.'],
};

const entryProperties: is.Properties<Omit<VariantDefinition, 'abstract'>> = {
  extends: [is.oneOrMany(is.nonEmptyString), 'Variants to start from.'],
  owns: [is.list(pattern), 'Globs that are forbidden in every variant that does not own them.'],
  ...settingsProperties,
};

const variant = is.object<VariantDefinition>({
  abstract: [is.boolean, 'It is only extended.'],
  ...entryProperties,
});

const selector = is.record(is.oneOrMany(is.string)) as is.Schema<Selector>;

const combination = is.object<Combination>(
  {
    when: [selector, 'A value, or a list of values, for each dimension that must match.'],
    ...entryProperties,
  },
  { when: true },
);

export const schema = is.optionsSchema(
  'variants',
  'variants',
  is.object<VariantsConfig>({
    include: [patterns, 'Globs of the files that the loaders handle.'],
    exclude: [patterns, 'Globs of files that are left alone on purpose.'],
    strict: [is.boolean, 'Makes every warning fail the build.'],
    defaultVariant: [is.nonEmptyString, 'The variant to use where none is named.'],
    keepIgnored: [patterns, 'Globs of files that git ignores and that the tree of run needs.'],
    applied: [is.boolean, "Set by run and export: the project's files already hold the variant."],
    base: [is.object<VariantSettings>(settingsProperties), 'What every variant starts from.'],
    dimensions: [is.record(is.record(variant)), "Each dimension's values, with their settings."],
    skip: [is.list(selector), 'The variants of dimensions to leave out.'],
    combinations: [is.list(combination), 'Settings for the variants of dimensions that match.'],
    variants: [is.record(variant), 'The variants, by name.'],
  }),
);
