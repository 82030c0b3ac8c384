import { filterProperties, type FilterOptions } from '../../shared/files/globs';
import * as is from '../../shared/options/schemaBuilder';

/** `context` is the folder of `resourcePath`. Returns nothing to leave the file alone. */
export type ReplacementFunction = (
  resourcePath: string,
  options: { context: string },
) => string | string[] | null | undefined | false | void;

export interface FileReplaceOptions extends FilterOptions {
  /** A path or a template; a list, of which the first that exists wins; or a function that gives one. */
  replacement: string | string[] | ReplacementFunction;
  /** Default: `'if-replacement-exists'`. */
  condition?: 'if-replacement-exists' | 'always' | 'never' | 'if-source-is-empty' | boolean;
  /** Reads the replacement without blocking. Default: true. */
  async?: boolean;
  /** Logs each decision. Default: on under `--progress` or `--debug`. */
  progress?: boolean;
}

export const schema = is.optionsSchema(
  'file-replace',
  'file-replace',
  is.object<FileReplaceOptions>(
    {
      replacement: [
        is.either(
          is.nonEmptyString,
          { ...is.list(is.nonEmptyString), minItems: 1 },
          is.callback<ReplacementFunction>(),
        ),
        "A path, a template such as '[path][name].pro.[ext]', a list of those, or a function that gives one.",
      ],
      condition: [
        is.choice('if-replacement-exists', 'always', 'never', 'if-source-is-empty', true, false),
        'When to replace.',
      ],
      async: [is.boolean, 'Reads the replacement without blocking.'],
      progress: [is.boolean, "Logs each decision through the bundler's logger."],
      ...filterProperties,
    },
    { replacement: true },
  ),
);
