import { messageOf } from '../../shared/errors';
import { didYouMean } from '../../shared/options/suggest';
import { invalidOptions, validateOptions } from '../../shared/options/validateOptions';
import { findNonJson } from './findNonJson';
import { PLUGIN_NAME, schema, type RuntimeConfig, type RuntimeConfigsOptions } from './schema';

const UNFIT_FOR_FILE_NAMES = /[\\/:*?"<>|#[\]\p{Cc}]/u;

/** Gives the configs, checked anew on each call because their objects may change between builds in watch mode. */
export function createConfigLoader(options: RuntimeConfigsOptions): () => RuntimeConfig[] {
  const { configs, inline } = options;
  if (Array.isArray(configs)) {
    checkConfigs(configs, inline);
    return () => checkConfigs(configs, inline);
  }

  let outcome: RuntimeConfig[] | Error | undefined;
  return () => {
    outcome ??= runGenerator(configs);
    if (outcome instanceof Error) throw outcome;
    validateOptions(schema, { ...options, configs: outcome });
    return checkConfigs(outcome, inline);
  };
}

function runGenerator(generate: () => Iterable<RuntimeConfig>): RuntimeConfig[] | Error {
  try {
    const result = generate();
    if (Symbol.iterator in Object(result)) return [...result];
    return invalidOptions(
      PLUGIN_NAME,
      'configs must yield its configs or return a list, and cannot be async.',
    );
  } catch (error) {
    return invalidOptions(PLUGIN_NAME, `the configs function threw: ${messageOf(error)}`);
  }
}

function checkConfigs(configs: RuntimeConfig[], inline: string | undefined): RuntimeConfig[] {
  const fault = faultInNames(configs, inline) ?? faultInValues(configs);
  if (fault) throw invalidOptions(PLUGIN_NAME, fault);
  return configs;
}

function faultInNames(configs: RuntimeConfig[], inline: string | undefined): string | undefined {
  const names = configs.map(({ name }) => name);
  const seen = new Set<string>();
  for (const name of names) {
    const unfit = UNFIT_FOR_FILE_NAMES.exec(name)?.[0];
    if (unfit) return `the config name "${name}" goes into a file name. Remove the ${JSON.stringify(unfit)}.`;
    // Windows and macOS take Staging and staging for one file.
    if (seen.has(name.toLowerCase()))
      return `two configs are named "${name}". Give each its own name, differing in more than letter case.`;
    seen.add(name.toLowerCase());
  }
  if (inline === undefined || names.includes(inline)) return undefined;
  return `inline is "${inline}", but the configs are ${names.join(', ')}.${didYouMean(inline, names)}`;
}

function faultInValues(configs: RuntimeConfig[]): string | undefined {
  for (const { name, config } of configs) {
    const found = findNonJson(config);
    if (!found) continue;
    return (
      `in "${name}", config${found.place} is ${found.what}, which JSON cannot hold. ` +
      'Use a string, finite number, boolean, null, array or plain object.'
    );
  }
  return undefined;
}
