// Sorts a webpack config's settings by how much of a build they can change. What is not named here can change all.
import type { Configuration } from 'webpack';
import { isPlainObject } from '../../../shared/objects';
import { isReloadedPlugin } from '../isolation/statefulPackages';

/** By the name that a message gives each. */
export type Settings = Map<string, unknown>;

export interface SortedSettings {
  /** Compilers that differ in one of these share nothing. */
  core: Settings;
  /** These say what a request leads to, and where its result goes. A module that asked neither is not affected. */
  surroundings: Settings;
}

const IRRELEVANT = new Set([
  ...['name', 'entry', 'dependencies', 'output.path', 'output.clean', 'cache', 'module.unsafeCache'],
  ...['stats', 'ignoreWarnings', 'infrastructureLogging', 'devServer', 'watch', 'watchOptions'],
  // These tell webpack's cache what they did to a module.
  ...['VariantPlugin', 'ModuleSwapPlugin', 'DefinePlugin', 'EnvironmentPlugin', 'Dotenv'],
  // These work on finished files, or beside the build.
  ...['HtmlWebpackPlugin', 'CopyPlugin', 'BannerPlugin', 'CompressionPlugin', 'WebpackManifestPlugin'],
  ...['CleanWebpackPlugin', 'BundleAnalyzerPlugin', 'ForkTsCheckerWebpackPlugin', 'ProgressPlugin'],
]);

const SURROUNDINGS = new Set([
  ...['resolve', 'resolveLoader', 'externals', 'module.rules'],
  ...['output.publicPath', 'output.filename', 'output.chunkFilename', 'output.assetModuleFilename'],
  ...['MiniCssExtractPlugin', 'NormalModuleReplacementPlugin', 'IgnorePlugin'],
]);

export function sortSettings({
  output,
  module,
  optimization,
  plugins = [],
  ...rest
}: Configuration): SortedSettings {
  const within = (prefix: string, group: object = {}): [string, unknown][] =>
    Object.entries(group).map(([key, value]) => [prefix + key, value]);
  const all = [
    ...within('', rest),
    // Chunks are made anew in each build, and what is cached of one is keyed by what it holds.
    ...within('', { optimization: { ...optimization, splitChunks: undefined } }),
    ...within('output.', output),
    ...within('module.', module),
    ...plugins.flatMap((plugin): [string, unknown][] =>
      plugin ? [[nameOf(plugin), isReloadedPlugin(plugin) ? { ...plugin } : plugin]] : [],
    ),
  ].filter(([name, value]) => value !== undefined && !IRRELEVANT.has(name));

  const sorted: SortedSettings = { core: new Map(), surroundings: new Map() };
  for (const [name, value] of all) {
    const settings = SURROUNDINGS.has(name) ? sorted.surroundings : sorted.core;
    settings.set(name, [settings.get(name), value]);
  }
  const order = plugins.flatMap((plugin) =>
    plugin && sorted.core.has(nameOf(plugin)) ? nameOf(plugin) : [],
  );
  sorted.core.set('the order of plugins', order);
  return sorted;
}

function nameOf(plugin: object): string {
  if (typeof plugin === 'function' || isPlainObject(plugin)) return 'an inline plugin';
  const { name } = plugin.constructor;
  // webpack's cache does not learn what such a value's function returns.
  return name === 'DefinePlugin' && hasRuntimeValue({ ...plugin }) ? 'DefinePlugin.runtimeValue' : name;
}

const hasRuntimeValue = (value: unknown): boolean =>
  isPlainObject(value) || Array.isArray(value)
    ? Object.values(value).some(hasRuntimeValue)
    : (value as object | null | undefined)?.constructor?.name === 'RuntimeValue';
