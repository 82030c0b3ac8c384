import path from 'node:path';
import { VariantError } from '../../../shared/errors';
import type { Source } from '../../../shared/steps/job';
import { applyEdits, withoutOverlaps, type Edit } from '../../../shared/text/edits';
import { decodeLeniently } from '../../../shared/text/encoding';
import { languageOf, SCRIPT_EXTENSION } from '../../../shared/text/languageOf';
import { mapEdits, readMap, type SourceMap } from '../../../shared/text/sourceMaps';
import { hasRoutes } from '../../../variants/imports/routeImport';
import { openFromRef, requireUnedited } from '../../../variants/build/variantRef';
import type { Observer, View } from '../../../variants/view';
import { addToJournal } from '../journal';
import { createTrace, type Trace } from '../traces';
import { editsForDefinitions } from './definitions';
import { editsForExpressions } from './expressions';
import { requireAllowed } from './forbidden';
import { BENEATH, editsForImports, record, type Importer } from './imports';
import type { LoaderOptions } from './options';

/** What Turbopack has of webpack's loader context. */
interface Context {
  resourcePath: string;
  resourceQuery: string;
  mode: string;
  getOptions(): LoaderOptions;
  addDependency(file: string): void;
  addContextDependency(folder: string): void;
  emitWarning(warning: Error): void;
  callback(error: Error | null, content?: Buffer | string, map?: SourceMap): void;
}

const EMPTY: Record<string, string> = { js: 'export {};', json: '{}' };

function loader(this: Context, content: Buffer): void {
  const trace = createTrace(this.resourcePath);
  let result: Source;
  try {
    result = load(this, content, trace);
  } catch (error) {
    throw withoutStack(error as Error);
  } finally {
    // Before the callback, at which Turbopack looks at which environment variables were read.
    if (this.mode === 'production') addToJournal({ trace, key: this.getOptions().ref.key });
  }
  this.callback(null, result.content, readMap(result.map));
}

function load(context: Context, content: Buffer, trace: Trace): Source {
  const { ref, configFiles, aliases } = context.getOptions();
  const place = context.resourcePath;
  for (const file of configFiles) context.addDependency(file);
  requireUnedited(ref);
  const view = openFromRef(ref).snapshot();
  // What another rule has made and renamed comes by a second time, as page.mdx.tsx.
  if (view.disk.stat(place) !== 'file') return define({ content, origin: place }, place, view);

  const observer: Observer = {
    dependency: (kind, file) =>
      kind === 'folder' ? context.addContextDependency(file) : context.addDependency(file),
    note: (note) => trace.notes.push(note),
    warning: (warning) => {
      if (view.variant.strict) throw warning;
      context.emitWarning(withoutStack(warning));
    },
  };
  return view.observe(observer, () => {
    const file = context.resourceQuery.includes(BENEATH) ? place : locate(place, view, trace);
    if (file === false) return { content: EMPTY[languageOf(place)] ?? '', origin: place };
    trace.file = file;
    return serve(file === place ? { content, origin: file } : view.sourceOf(file), {
      view,
      aliases,
      place,
      trace,
    });
  });
}

function withoutStack(error: Error): Error {
  return error instanceof VariantError ? Object.assign(error, { stack: '' }) : error;
}

function locate(place: string, view: View, trace: Trace): string | false {
  const route = hasRoutes(view) ? view.router.route(place, { request: '', issuer: '' }) : undefined;
  if (!route) return place;
  const file = view.router.requireFile(route);
  if (file !== place) record('', { file, route }, view, trace);
  if (file === false || path.extname(file) === path.extname(place)) return file;
  throw new VariantError(
    `Variant "${view.name}" takes this file from ${view.nameOf(file)}, but Turbopack has already chosen its language ` +
      'by this name. Give both files the same extension.',
  ).inFile(view.nameOf(place));
}

function serve(source: Source, importer: Importer): Source {
  const { view, place, trace } = importer;
  const { file } = trace;
  requireAllowed(file, view);
  const isScript = SCRIPT_EXTENSION.test(file);
  // Sass has an importer, and drops the map that it is given.
  const isCode = isScript || file.endsWith('.css');
  let result = view.run(file, { source, job: { sourceMap: isCode, keepsEncoding: () => !isCode } });
  result = define(result, file, view);
  if (isScript) result = edited(result, (code) => editsForExpressions(code, view, trace));
  const needsImports = hasRoutes(view) || view.variant.forbid?.files !== undefined;
  if (needsImports && (isCode || file.endsWith('.mdx')))
    result = edited(result, (code) => editsForImports(code, importer));
  // The map names the file that the text is from.
  if (isCode && !result.map && result.origin !== place)
    return { ...result, map: mapEdits(decodeLeniently(result.content), [], result.origin) };
  return result;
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
