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
}

export interface VariantsConfig {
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
  /** What every variant starts from. */
  base?: VariantSettings;
  variants: Record<string, VariantDefinition>;
}

const { onUndefined, comments, blocks, lines, uncomment, knownValues } = ifdefSchema.properties!;
const ifdefSyntax = {
  type: 'object',
  properties: { onUndefined, comments, blocks, lines, uncomment, knownValues },
  additionalProperties: false,
} as is.Schema<IfdefSyntax>;

const forbid = is.object<Forbid>({
  files: [is.list(is.either(is.nonEmptyString, is.regExp)), 'Globs of files that may not be in the output.'],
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
  filename: [filenameSchema, "filename-injector's options; {} for its defaults."],
  sassAssets: [sassAssetsSchema, "sass-asset-map's options."],
  ...swapProperties,
  define: [is.record(is.anything), 'Plain values for DefinePlugin.'],
  provide: [is.record(is.oneOrMany(is.nonEmptyString)), 'Names and their modules, for ProvidePlugin.'],
  forbid: [forbid, 'What may not be in the output.'],
};

const variant = is.object<VariantDefinition>({
  extends: [is.oneOrMany(is.nonEmptyString), 'Variants to start from.'],
  ...settingsProperties,
});

export const schema = is.optionsSchema(
  'variants',
  'variants',
  is.object<VariantsConfig>(
    {
      include: [patterns, 'Globs of the files that the loaders handle.'],
      exclude: [patterns, 'Globs of files that are left alone on purpose.'],
      strict: [is.boolean, 'Makes every warning fail the build.'],
      defaultVariant: [is.nonEmptyString, 'The variant to use where none is named.'],
      keepIgnored: [patterns, 'Globs of files that git ignores and that the tree of run needs.'],
      base: [is.object<VariantSettings>(settingsProperties), 'What every variant starts from.'],
      variants: [is.record(variant), 'The variants, by name.'],
    },
    { variants: true },
  ),
);
