import { filterProperties, type FilterOptions } from '../../shared/files/globs';
import * as is from '../../shared/options/schemaBuilder';

export interface SassAssetMapOptions extends FilterOptions {
  /** Asset manifests to read. Later ones win. */
  manifest?: string | string[];
  /** Globs, from `context`, of assets to emit. */
  files?: string | string[];
  /** The folder that `files` and their names start from. Default: the bundler's context. */
  context?: string;
  /** Default: `'[path][name].[contenthash:8].[ext]'`. */
  filename?: string;
  /** Names and their URLs. They win over `manifest` and `files`. */
  assets?: Record<string, string>;
  /** Put before relative URLs. */
  publicPath?: string;
  /** Globs of the names to keep. */
  keys?: string | string[];
}

const strings = is.oneOrMany(is.nonEmptyString);

export const schema = is.optionsSchema(
  'sass-asset-map',
  'sass-asset-map',
  is.object<SassAssetMapOptions>({
    manifest: [strings, 'The path of an asset manifest, or several.'],
    files: [strings, 'Globs of assets that have no manifest; they are emitted.'],
    context: [is.nonEmptyString, 'The folder that files and their names start from.'],
    filename: [is.nonEmptyString, 'The template that files are emitted under.'],
    assets: [is.record(is.string), 'A literal map of name to URL.'],
    publicPath: [is.string, 'Put before relative URLs.'],
    keys: [strings, 'Globs of the names to keep.'],
    ...filterProperties,
  }),
);
