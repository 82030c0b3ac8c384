// All that is assumed of Rollup, Rolldown and other plugins beyond their documented interface.
import { isRecord } from '../../shared/objects';
import { askersOf } from './modules';
import type { Rollup } from './types';

/**
 * For an `options` hook of the order `post`, of a plugin that redirects imports. `key` changes whenever the plugin may
 * lead an import elsewhere, and is undefined if that cannot be told. Give it to `rememberRedirects` too.
 */
export function allowRedirects(
  input: Rollup.InputOptions,
  plugin: string,
  key: string | undefined,
): Rollup.InputOptions {
  const { cache, plugins } = input;
  const changed = { ...input };
  if (typeof cache === 'object' && !cacheFits(input, plugin, key)) changed.cache = withoutResolutions(cache);
  if (Array.isArray(plugins)) changed.plugins = plugins.map(runCommonJsFirst);
  return changed;
}

/**
 * True if the cache is used as it is, so that the plugin will not be asked about the imports that it holds.
 * If Rollup stores a plugin's values differently, this is false, and every import is resolved again.
 */
export const cacheFits = ({ cache }: Rollup.InputOptions, plugin: string, key: string | undefined): boolean =>
  typeof cache === 'object' && key !== undefined && cache.plugins?.[plugin]?.redirects?.[1] === key;

/** For a `buildStart` hook. Rolldown has no cache. */
export const rememberRedirects = ({ cache }: Partial<Rollup.PluginContext>, key: string | undefined): void =>
  cache?.set('redirects', key);

/**
 * The cache keeps where each import led. For a `require`, @rollup/plugin-commonjs writes that into the module's code.
 * If these fields move, an import may keep its old target, and the audit reports the covered file.
 */
const withoutResolutions = (cache: Rollup.RollupCache): Rollup.RollupCache => ({
  ...cache,
  modules: (cache.modules ?? [])
    .filter(({ meta }) => !(meta?.commonjs as { requires?: unknown[] } | undefined)?.requires?.length)
    .map((module) => ({ ...module, resolvedIds: Object.create(null) as Rollup.ResolvedIdMap })),
});

/**
 * @rollup/plugin-commonjs loads the file that an import leads to, and answers with a proxy, so it must get our answer.
 * If its resolver has another name, a covered CommonJS file is loaded, and the audit reports that.
 */
function runCommonJsFirst(plugin: Rollup.InputPluginOption): Rollup.InputPluginOption {
  if (!isRecord(plugin) || plugin.name !== 'commonjs--resolver' || typeof plugin.resolveId !== 'function')
    return plugin;
  const resolveId = plugin.resolveId as Rollup.ResolveIdHook;
  const handler: Rollup.ResolveIdHook = function (source, importer, options) {
    return askersOf(options).length > 0 ? null : resolveId.call(this, source, importer, options);
  };
  return { ...(plugin as Rollup.Plugin), resolveId: { order: 'pre', handler } };
}

/**
 * Rolldown's own plugins are native, and Vite's import analysis starts to load other modules, which are not its reads.
 * Under other names their hooks would be given the variant's `fs` too, which costs time and changes no result.
 */
export const needsNoServing = (plugin: string): boolean => /^(?:builtin:|vite:import-analysis)/.test(plugin);

/**
 * Vite takes the CSS that this plugin makes out of the module's code.
 * Under another name the audit would not see that CSS, and would miss a string that a scanner such as Tailwind put there.
 */
export const CSS_PLUGIN = 'vite:css';
