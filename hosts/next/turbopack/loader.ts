import path from 'node:path';
import type { LoaderContext } from 'webpack';
import { withoutStack } from '../../../shared/bundler/bundlerJob';
import { VariantError } from '../../../shared/errors';
import type { Declare } from '../../../shared/files/files';
import type { Source } from '../../../shared/steps/job';
import { applyEdits, withoutOverlaps, type Edit } from '../../../shared/text/edits';
import { decodeLeniently } from '../../../shared/text/encoding';
import { languageOf, SCRIPT_EXTENSION } from '../../../shared/text/languageOf';
import { mapEdits, readMap } from '../../../shared/text/sourceMaps';
import {
  createRecord,
  forbiddenImport,
  loadFile,
  openFromRef,
  requireUnedited,
  type View,
} from '../../../variants';
import { addToJournal, createLoad, type Load } from '../journal';
import { editsForDefinitions } from './definitions';
import { editsForExpressions } from './expressions';
import { BENEATH, editsForImports, type Importer } from './imports';
import { locate } from './locate';
import type { LoaderOptions } from './options';

/** Turbopack has only a part of it. */
type Context = LoaderContext<LoaderOptions>;

const EMPTY: Record<string, string> = { js: 'export {};', json: '{}' };

function loader(this: Context, content: Buffer): void {
  const load = createLoad(this.resourcePath, this.getOptions().ref.key);
  let result: Source;
  try {
    result = serve(this, content, load);
  } catch (error) {
    throw withoutStack(error);
  } finally {
    // Before the callback, at which Turbopack looks at which environment variables were read.
    if (this.mode === 'production') addToJournal({ load });
  }
  const map = readMap(result.map);
  this.callback(null, result.content, map && JSON.stringify(map));
}

function serve(context: Context, content: Buffer, load: Load): Source {
  const options = context.getOptions();
  const place = context.resourcePath;
  for (const file of options.configFiles) context.addDependency(file);
  requireUnedited(options.ref);
  const view = openFromRef(options.ref).snapshot();
  // What another rule has made and renamed comes by a second time, as page.mdx.tsx.
  if (view.disk.stat(place) !== 'file') return define({ content, origin: place }, place, view);

  const watch: Declare = (kind, file) =>
    kind === 'folder' ? context.addContextDependency(file) : context.addDependency(file);
  return view.observe({ dependency: watch }, () => {
    const file = context.resourceQuery.includes(BENEATH) ? place : locate(view, place, '', load);
    if (file === false) return { content: EMPTY[languageOf(place)] ?? '', origin: place };
    if (path.extname(file) !== path.extname(place)) {
      throw new VariantError(
        `Variant "${view.name}" takes this file from ${view.nameOf(file)}, but Turbopack has already chosen its language ` +
          'by this name. Give both files the same extension, or start Next.js with `variant-loaders run`.',
      ).inFile(view.nameOf(place));
    }
    load.file = file;
    // Turbopack shows no module graph afterwards, so this cannot wait for the audit.
    if (view.forbids(file)) throw forbiddenImport(view, file);

    // Sass has an importer, and drops the map that it is given.
    const isCode = SCRIPT_EXTENSION.test(file) || file.endsWith('.css');
    const record = { ...createRecord(file), notes: load.notes };
    try {
      const source = file === place ? { content, origin: file } : undefined;
      const result = loadFile(view, file, { source, sourceMap: isCode, isCopied: !isCode }, record).source;
      for (const warning of record.warnings.map((message) => new VariantError(message))) {
        if (view.variant.strict) throw warning;
        context.emitWarning(withoutStack(warning));
      }
      return isCode || file.endsWith('.mdx') ? adapt(result, { view, options, place, load }) : result;
    } finally {
      for (const dependency of record.dependencies) watch(...dependency);
    }
  });
}

/** Does in the text what Turbopack has no setting for. */
function adapt(source: Source, importer: Importer): Source {
  const { view, place, load } = importer;
  let result = define(source, load.file, view);
  if (SCRIPT_EXTENSION.test(load.file))
    result = edited(result, (code) => editsForExpressions(code, view, load));
  result = edited(result, (code) => editsForImports(code, importer));
  if (result.map || result.origin === place) return result;
  // The map names the file that the text is from.
  return { ...result, map: mapEdits(decodeLeniently(result.content), [], result.origin) };
}

const define = (source: Source, file: string, { variant }: View): Source =>
  SCRIPT_EXTENSION.test(file) ? edited(source, (code) => editsForDefinitions(code, file, variant)) : source;

function edited(source: Source, find: (code: string) => Edit[]): Source {
  const code = decodeLeniently(source.content);
  const edits = withoutOverlaps(find(code));
  if (edits.length === 0) return source;
  return {
    ...source,
    content: applyEdits(code, edits),
    map: mapEdits(code, edits, source.origin, readMap(source.map)),
  };
}

loader.raw = true;

export = loader;
