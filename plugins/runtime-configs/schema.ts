import * as is from '../../shared/options/schemaBuilder';

export interface RuntimeConfig {
  /** Its chunk is named `config-<name>`. */
  name: string;
  /** Anything that JSON can hold. */
  config: object;
}

export interface RuntimeConfigsOptions {
  /** What the app imports, such as `'@my-org/config'`. */
  request: string;
  /** One for each environment. A generator function is run once, when the first build starts. */
  configs: RuntimeConfig[] | (() => Iterable<RuntimeConfig>);
  /** The name of a config to compile in. No config chunks are written then. */
  inline?: string;
}

export const PLUGIN_NAME = 'RuntimeConfigsPlugin';

const runtimeConfig = is.object<RuntimeConfig>(
  {
    name: [is.nonEmptyString, "The environment's name. Its chunk is named config-<name>."],
    config: [{ type: 'object' }, 'The values: anything that JSON can hold.'],
  },
  { name: true, config: true },
);

export const schema = is.optionsSchema(
  PLUGIN_NAME,
  'runtime-configs',
  is.object<RuntimeConfigsOptions>(
    {
      request: [is.nonEmptyString, "What the app imports, such as '@my-org/config'."],
      configs: [
        is.either({ ...is.list(runtimeConfig), minItems: 1 }, is.callback<() => Iterable<RuntimeConfig>>()),
        'A list of { name, config }, or a generator function that yields them.',
      ],
      inline: [is.nonEmptyString, 'The name of a config to compile in.'],
    },
    { request: true, configs: true },
  ),
);
