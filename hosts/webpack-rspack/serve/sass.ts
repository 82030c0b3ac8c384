import fs from 'node:fs';
import path from 'node:path';
import { getOrCreate, toList } from '../../../shared/objects';
import { SassImporter } from '../../../variants';
import type { Recorder } from './recorder';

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

const SASS_LOADER = /^(.*[\\/]sass-loader[^\\/]*)[\\/](?:dist[\\/]|(?:cjs|index)\.js$)/;

/** sass-loader's options with our importer in them; undefined for another loader. */
export function wireSass(loader: string, options: SassLoaderOptions, recorder: Recorder): object | undefined {
  const folder = SASS_LOADER.exec(loader)?.[1];
  if (!folder) return undefined;
  const { api = 'auto' } = options;
  const version = majorVersionOf(folder);
  if (!(api === 'auto' ? version >= 16 : api.startsWith('modern'))) return undefined;
  const { context, view, observer } = recorder;

  const sassOptions = (): SassOptions => {
    const given =
      (typeof options.sassOptions === 'function' ? options.sassOptions(context) : options.sassOptions) ?? {};
    const { canonicalize, load } = new SassImporter(view, {
      entry: context.resourcePath,
      loadPaths: [...(given.loadPaths ?? []), ...(process.env.SASS_PATH?.split(path.delimiter) ?? [])],
      observer,
      resolve:
        options.webpackImporter === false
          ? undefined
          : (name, from) => resolveWithWebpack(name, from, recorder),
      onLookup: (asked, from, found) => recorder.lookedUp({ asked, from }, found),
      onLoad: (file) => recorder.loaded(file),
    });
    const importer = { canonicalize, load };
    // `importer` gets the entry's relative loads; `importers` get names, but version 12 breaks any that it is given.
    return { ...given, importer, ...(version > 12 && { importers: [...toList(given.importers), importer] }) };
  };
  return { ...options, sassOptions };
}

const versions = new Map<string, number>();

const majorVersionOf = (folder: string): number =>
  getOrCreate(versions, folder, () => {
    const { version } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')) as {
      version?: string;
    };
    // The copy in Next.js has no version, and is of 16 or later.
    return parseInt(version ?? '16', 10);
  });

async function resolveWithWebpack(
  name: string,
  importer: string,
  { context }: Recorder,
): Promise<string | undefined> {
  const resolve = context.getResolve({
    dependencyType: 'sass',
    conditionNames: ['sass', 'style', '...'],
    mainFields: ['sass', 'style', 'main', '...'],
    mainFiles: ['_index', 'index', '...'],
    extensions: ['.sass', '.scss', '.css'],
    restrictions: [/\.(?:s[ac]ss|css)$/i],
    preferRelative: true,
  });
  const request = name.replace(/^~(?!\/)/, '');
  for (const attempt of [request.replace(/[^/]*$/, '_$&'), request]) {
    const resolved = await resolve(path.dirname(importer), attempt).catch(() => undefined);
    if (resolved) return resolved;
  }
  return undefined;
}
