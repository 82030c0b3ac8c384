// What a plugin that redirects imports must change in Rollup's options.
import type { Context, ResolveOptions } from './types';

type ResolveId = (
  this: Context,
  source: string,
  importer: string | undefined,
  options: ResolveOptions,
) => unknown;

interface Cache {
  modules?: { meta?: { commonjs?: { requires?: unknown[] } } }[];
  plugins?: Record<string, Record<string, [age: number, value: unknown]>>;
}

export interface InputOptions {
  preserveSymlinks?: boolean;
  cache?: boolean | Cache;
  plugins?: unknown;
  // These are Rolldown's.
  cwd?: string;
  resolve?: { symlinks?: boolean };
  transform?: { define?: Record<string, string> };
}

const ASKER = 'variant-loaders';

/** Options for `this.resolve` by which `asker` knows its own question. `skipSelf` ends where an alias asks again. */
export const askedBy = (asker: string, options: ResolveOptions): ResolveOptions => ({
  ...options,
  skipSelf: true,
  custom: { ...options.custom, [ASKER]: [...askersOf(options), asker] },
});

export const askersOf = ({ custom }: ResolveOptions): string[] => (custom?.[ASKER] ?? []) as string[];

/**
 * For an `options` hook of the order `post`. `key` changes whenever the plugin may lead an import elsewhere, and is
 * undefined if that cannot be told. Give it to `rememberRedirects` too.
 */
export function allowRedirects(input: InputOptions, plugin: string, key: string | undefined): InputOptions {
  const { cache, plugins } = input;
  const changed = { ...input };
  if (typeof cache === 'object' && !cacheFits(input, plugin, key)) changed.cache = withoutResolutions(cache);
  if (Array.isArray(plugins)) changed.plugins = plugins.map(aroundOurs);
  return changed;
}

/** The cache is used as it is, so the plugin will not be asked about the imports that it holds. */
export const cacheFits = ({ cache }: InputOptions, plugin: string, key: string | undefined): boolean =>
  typeof cache === 'object' && key !== undefined && cache.plugins?.[plugin]?.redirects?.[1] === key;

/** For a `buildStart` hook. Rolldown has no cache. */
export const rememberRedirects = ({ cache }: Context, key: string | undefined): void =>
  cache?.set('redirects', key);

/** The cache keeps where each import led. For a `require`, that is written into the module's code. */
const withoutResolutions = (cache: Cache): Cache => ({
  ...cache,
  modules: (cache.modules ?? [])
    .filter(({ meta }) => !meta?.commonjs?.requires?.length)
    .map((module) => ({ ...module, resolvedIds: Object.create(null) as object })),
});

/** @rollup/plugin-commonjs loads the file that an import leads to, and answers with a proxy. It must get our answer. */
function aroundOurs(plugin?: { name?: string; resolveId?: unknown } | null): unknown {
  if (plugin?.name !== 'commonjs--resolver' || typeof plugin.resolveId !== 'function') return plugin;
  const resolveId = plugin.resolveId as ResolveId;
  const handler: ResolveId = function (source, importer, options) {
    return askersOf(options).length > 0 ? null : resolveId.call(this, source, importer, options);
  };
  return { ...plugin, resolveId: { order: 'pre', handler } };
}
