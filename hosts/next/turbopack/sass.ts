// Turbopack gives sass-loader only JSON, so an importer cannot be among its options. This module stands in for Sass.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CompileResult, StringOptions } from 'sass';
import { loadOwnFile } from '../../../shared/libraries';
import { getOrCreate } from '../../../shared/objects';
import { findPartial, forbiddenImport, openFromRef, SassImporter } from '../../../variants';
import { SASS_INFO } from '../internals';
import { addToJournal, createLoad, type Load } from '../journal';
import { locate } from './locate';
import { followAlias, type LoaderOptions } from './options';

type Options = StringOptions<'async'> & { url: URL; variantLoaders: LoaderOptions & { sass: string } };

export const info = SASS_INFO;

export async function compileStringAsync(
  source: string,
  { variantLoaders, ...options }: Options,
): Promise<CompileResult> {
  const view = openFromRef(variantLoaders.ref).snapshot();
  const place = fileURLToPath(options.url);
  const entry = view.locate(place) || place;
  const dependencies = new Set<string>();
  const loads = new Map<string, Load>();
  const loadOf = (file: string): Load =>
    getOrCreate(loads, file, () => createLoad(file, variantLoaders.ref.key));

  const { canonicalize, load } = new SassImporter(view, {
    entry,
    loadPaths: options.loadPaths ?? [],
    observer: {
      dependency: (kind, file) => kind !== 'folder' && dependencies.add(file),
      note: (note, file) => loadOf(file).notes.push(note),
      warning: (warning) => {
        if (view.variant.strict) throw warning;
        options.logger?.warn?.(warning.message, { deprecation: false });
      },
    },
    resolve: (name, importer) =>
      Promise.resolve(
        followAlias(variantLoaders, name)
          .map((stem) => findPartial(path.resolve(path.dirname(importer), stem), false, view.layers))
          .find(Boolean),
      ),
    onLookup: (asked, issuer, file) =>
      file !== undefined && locate(view, asked, issuer, loadOf(file || asked)),
    onLoad: (file) => {
      if (view.forbids(file)) throw forbiddenImport(view, file);
      loadOf(file);
    },
  });
  const importer = { canonicalize, load };
  const compiled = await loadOwnFile<typeof import('sass')>(variantLoaders.sass).compileStringAsync(source, {
    ...options,
    url: pathToFileURL(entry),
    importer,
    importers: [importer, ...(options.importers ?? [])],
  });
  if (process.env.NODE_ENV === 'production') for (const one of loads.values()) addToJournal({ load: one });
  // sass-loader watches these, and Turbopack watches a missing file as it does any other.
  return {
    ...compiled,
    loadedUrls: [...compiled.loadedUrls, ...[...dependencies].map((file) => pathToFileURL(file))],
  };
}
