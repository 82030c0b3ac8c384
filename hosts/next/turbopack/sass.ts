// Turbopack gives sass-loader only JSON, so an importer cannot be among its options. This module stands in for Sass.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { loadOwnFile } from '../../../shared/libraries';
import { getOrCreate } from '../../../shared/objects';
import { openFromRef } from '../../../variants/build/variantRef';
import { findPartial } from '../../../variants/layers/findPartial';
import { SassImporter } from '../../../variants/view/sassImporter';
import { addToJournal } from '../journal';
import { createTrace, type Trace } from '../traces';
import { followAlias } from './aliases';
import { requireAllowed } from './forbidden';
import { record } from './imports';
import type { LoaderOptions } from './options';

interface SassOptions {
  url: URL;
  importer?: object;
  importers: object[];
  loadPaths: string[];
  logger?: { warn?(message: string, options: object): void };
}

interface Compiled {
  loadedUrls: URL[];
}

interface Sass {
  compileStringAsync(source: string, options: SassOptions): Promise<Compiled>;
}

/** sass-loader tells implementations apart by this. */
export const info = 'dart-sass\tthrough variant-loaders';

export async function compileStringAsync(
  source: string,
  { variantLoaders, ...options }: SassOptions & { variantLoaders: LoaderOptions & { sass: string } },
): Promise<Compiled> {
  const view = openFromRef(variantLoaders.ref).snapshot();
  const place = fileURLToPath(options.url);
  const entry = view.locate(place) || place;
  const dependencies = new Set<string>();
  const traces = new Map<string, Trace>();
  const traceOf = (file: string): Trace => getOrCreate(traces, file, () => createTrace(file));

  const { canonicalize, load } = new SassImporter(view, {
    entry,
    loadPaths: options.loadPaths,
    observer: {
      dependency: (kind, file) => kind !== 'folder' && dependencies.add(file),
      note: (note, file) => traceOf(file).notes.push(note),
      warning: (warning) => {
        if (view.variant.strict) throw warning;
        options.logger?.warn?.(warning.message, {});
      },
    },
    resolve: (name, importer) =>
      Promise.resolve(
        followAlias(variantLoaders.aliases, name)
          .map((stem) => findPartial(path.resolve(path.dirname(importer), stem), false, view.layers))
          .find(Boolean),
      ),
    onLookup: (asked, issuer, file) => {
      const route = view.router.route(asked, { request: '', issuer });
      if (route) record('', { file, route }, view, traceOf(file || asked));
    },
    onLoad: (file) => {
      requireAllowed(file, view);
      traceOf(file);
    },
  });
  const importer = { canonicalize, load };
  const compiled = await loadOwnFile<Sass>(variantLoaders.sass).compileStringAsync(source, {
    ...options,
    url: pathToFileURL(entry),
    importer,
    importers: [importer, ...options.importers],
  });
  if (process.env.NODE_ENV === 'production')
    for (const trace of traces.values()) addToJournal({ trace, key: variantLoaders.ref.key });
  // sass-loader watches these, and Turbopack watches a missing file as it does any other.
  return {
    ...compiled,
    loadedUrls: [...compiled.loadedUrls, ...[...dependencies].map((file) => pathToFileURL(file))],
  };
}
