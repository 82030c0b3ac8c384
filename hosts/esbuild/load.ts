import path from 'node:path';
import type { BuildOptions, Loader, OnLoadArgs, OnLoadResult } from 'esbuild';
import { applyEdits, withoutOverlaps, type Edit } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import { mapEdits, readMap, withInlineMap } from '../../shared/text/sourceMaps';
import {
  changesFolders,
  expandCall,
  findCalls,
  restOf,
  type FileRecord,
  type VariantBuild,
} from '../../variants';
import type { ImportFilter } from './importFilter';
import type { LaterLoader } from './internals';

const BUILT_IN: [RegExp, Loader][] = [
  [/\.[cm]?js$/, 'js'],
  [/\.[cm]?ts$/, 'ts'],
  [/\.jsx$/, 'jsx'],
  [/\.tsx$/, 'tsx'],
  [/\.css$/, 'css'],
  [/\.json$/, 'json'],
  [/\.txt$/, 'text'],
];
/** For `with { type }`, which esbuild follows only if it reads the file itself. */
const BY_TYPE: Record<string, Loader | undefined> = { json: 'json', text: 'text', bytes: 'binary' };
const SCRIPT_LOADER = /^[jt]sx?$/;
const EXPRESSION_IMPORT = /\b(?:import|require)\s*\(\s*(?:\/\*.*?\*\/\s*)*(?:`|['"][^'"\n]*['"]\s*\+)/;

export interface Loaded extends OnLoadResult {
  /** The paths that another plugin read through `fs`. */
  served?: ReadonlySet<string>;
}

const filesOf = ({ dependencies }: FileRecord): string[] =>
  dependencies.flatMap(([kind, file]) => (kind === 'file' ? file : []));

/** Asks the plugins that are listed after ours, whose `fs` gives the variant meanwhile. */
export async function loadByPlugin(
  build: VariantBuild,
  loaders: LaterLoader[],
  args: OnLoadArgs,
): Promise<Loaded | undefined> {
  for (const loader of loaders.filter(({ filter }) => args.path.search(filter) !== -1)) {
    const records: FileRecord[] = [];
    const onRead = (record: FileRecord): void => void (record.isServed && records.push(record));
    const result = await build.withServedFs({ tool: loader.name, file: args.path, onRead }, () =>
      loader.load(args),
    );
    if (!result || (result.contents === undefined && !result.errors?.length)) continue;
    const problems = [...new Set(records.flatMap(({ warnings }) => warnings))].map((text) => ({ text }));
    const kind = build.view.variant.strict ? 'errors' : 'warnings';
    return {
      pluginName: loader.name,
      ...result,
      [kind]: [...(result[kind] ?? []), ...problems],
      watchFiles: [...(result.watchFiles ?? []), ...records.flatMap(filesOf)],
      served: new Set(
        records.flatMap((record) => (record.isStatOnly ? [] : [record.asked, ...filesOf(record)])),
      ),
    };
  }
  return undefined;
}

/** Undefined if esbuild has none for the file. */
export const loaderFor = (
  { loader = {} }: BuildOptions,
  { path: file, with: attributes }: OnLoadArgs,
): Loader | undefined =>
  BY_TYPE[attributes?.type ?? ''] ??
  Object.entries(loader).find(([extension]) => file.endsWith(extension))?.[1] ??
  BUILT_IN.find(([pattern]) => pattern.test(file))?.[1];

/** What the variant makes of a file. With no `contents`, it is as on disk, or esbuild has no loader for it. */
export function loadThrough(
  build: VariantBuild,
  options: BuildOptions,
  args: OnLoadArgs,
  imports: ImportFilter,
): OnLoadResult | undefined {
  const file = args.path;
  const loader = loaderFor(options, args);
  if (loader === undefined) return undefined;
  const isScript = SCRIPT_LOADER.test(loader);
  const isCode = isScript || loader.endsWith('css');
  const sourceMap = Boolean(options.sourcemap) && isCode;

  const result = { watchFiles: [] as string[], warnings: [] as { text: string }[] };
  const listener = {
    addWatchFile: (other: string) => void result.watchFiles.push(other),
    warn: (text: string) => void result.warnings.push({ text }),
  };
  const isCopied = !isCode && !/^(?:json|text)$/.test(loader);
  const expands = isScript && changesFolders(build.view);
  // The text is needed below, and one read is enough.
  const written = expands ? build.view.sourceOf(file) : undefined;
  let served = build.serve(file, listener, { sourceMap, isCopied, written });
  const edit = (find: (code: string) => Edit[]): void => {
    const source = served ?? written ?? build.view.sourceOf(file);
    const code = decodeLeniently(source.content);
    const edits = withoutOverlaps(find(code));
    if (edits.length === 0) return;
    const map = sourceMap ? mapEdits(code, edits, source.origin, readMap(source.map)) : undefined;
    served = { ...source, content: applyEdits(code, edits), map };
  };
  if (expands) edit((code) => expandImports(build, file, code));
  if (isCode && imports.mayMark(file, build.view))
    edit((code) => imports.marksFor(code, file, build.view, !isScript));
  if (!served) return result;
  const map = sourceMap ? readMap(served.map) : undefined;
  // esbuild reads a map's sources as URLs from the file.
  const sources = map?.sources.map((source) =>
    encodeURI(path.relative(path.dirname(file), source).replaceAll(path.sep, '/')),
  );
  const contents = map
    ? withInlineMap(decodeLeniently(served.content), { ...map, sources: sources! })
    : served.content;
  return { ...result, contents, loader: BY_TYPE[args.with?.type ?? ''] ?? 'default' };
}

/** esbuild lists the folder of such an import itself, and asks no plugin where its files lead. */
function expandImports(build: VariantBuild, file: string, code: string): Edit[] {
  if (!EXPRESSION_IMPORT.test(code)) return [];
  return findCalls(code, file).flatMap((call) => {
    const word = call.callee!.type === 'Import' ? 'import' : call.callee!.name;
    if (word !== 'import' && word !== 'require') return [];
    return expandCall(build, call, file, {
      wildcardAfter: (text) => (text.endsWith('/') ? '.*' : '[^/]*'),
      load: (request) => `${word}(${request}${restOf(call, code)})`,
      skipsResolver: true,
    });
  });
}
