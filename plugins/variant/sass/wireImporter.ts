import fs from 'node:fs';
import path from 'node:path';
import type { LoaderContext } from 'webpack';
import { toList } from '../../../shared/objects';
import type { Pipeline } from '../pipeline';
import { PartialImporter, type ImportLog } from './importer';

interface SassOptions {
  importer?: unknown;
  importers?: unknown;
  loadPaths?: string[];
}

interface SassLoaderOptions {
  api?: string;
  webpackImporter?: boolean;
  sassOptions?: SassOptions | ((context: unknown) => SassOptions | undefined);
}

const SASS_LOADER = /^(.*[\\/]sass-loader[^\\/]*)[\\/]dist[\\/]/;

/** Adds our importer to the options that sass-loader asks for, leaving the user's config and the module's key alone. */
export function wireImporter(
  context: LoaderContext<unknown>,
  pipeline: Pipeline,
  onWired: (log: ImportLog) => void,
): void {
  const getOptions = context.getOptions.bind(context) as (...args: unknown[]) => SassLoaderOptions;
  context.getOptions = (...args: unknown[]) => {
    const options = getOptions(...args);
    const folder = SASS_LOADER.exec(context.loaders[context.loaderIndex]?.path ?? '')?.[1];
    if (!folder || !usesModernApi(options, folder)) return options;

    const sassOptions = (): SassOptions => {
      const given =
        (typeof options.sassOptions === 'function' ? options.sassOptions(context) : options.sassOptions) ??
        {};
      const loadPaths = [...(given.loadPaths ?? []), ...(process.env.SASS_PATH?.split(path.delimiter) ?? [])];
      const partials = new PartialImporter(pipeline, context, {
        loadPaths,
        usesWebpack: options.webpackImporter !== false,
      });
      onWired(partials.log);
      const importer = { canonicalize: partials.canonicalize, load: partials.load };
      // `importer` gets the entry's relative loads; `importers` get names.
      return { ...given, importer, importers: [...toList(given.importers), importer] };
    };
    return { ...options, sassOptions };
  };
}

function usesModernApi({ api = 'auto' }: SassLoaderOptions, folder: string): boolean {
  if (api !== 'auto') return api.startsWith('modern');
  const { version } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')) as {
    version: string;
  };
  return parseInt(version, 10) >= 16;
}
