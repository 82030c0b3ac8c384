import path from 'node:path';
import type { Source } from '../../shared/steps/job';
import { applyEdits, withoutOverlaps } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import { mapEdits, readMap, withInlineMap } from '../../shared/text/sourceMaps';
import { changesFolders, expandCall, findCalls, restOf } from '../../variants/imports/expressionImports';
import type { VariantBuild } from '../../variants/build';
import type { BuildOptions, LoadArgs, LoadResult } from './types';

const BUILT_IN: [RegExp, loader: string][] = [
  [/\.(?:[cm]?[jt]s|[jt]sx)$/, 'js'],
  [/\.css$/, 'css'],
  [/\.json$/, 'json'],
  [/\.txt$/, 'text'],
];
const SCRIPT_LOADER = /^[jt]sx?$/;
const EXPRESSION_IMPORT = /\b(?:import|require)\s*\(\s*(?:\/\*.*?\*\/\s*)*(?:`|['"][^'"\n]*['"]\s*\+)/;

/** What the variant makes of a file. With no `contents`, it is as on disk, or esbuild has no loader for it. */
export function loadThrough(
  session: VariantBuild,
  options: BuildOptions,
  args: LoadArgs,
): LoadResult | undefined {
  const file = args.path;
  const chosen = Object.entries(options.loader ?? {}).find(([extension]) => file.endsWith(extension))?.[1];
  const loader = args.with?.type ?? chosen ?? BUILT_IN.find(([pattern]) => pattern.test(file))?.[1];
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
  let served = session.serve(file, listener, { sourceMap, isCopied });
  if (isScript && changesFolders(session.view))
    served = expandImports(session, file, served ?? session.view.sourceOf(file), sourceMap) ?? served;
  if (!served) return result;
  const map = sourceMap ? readMap(served.map) : undefined;
  // esbuild reads a map's sources as URLs from the file.
  const sources = map?.sources.map((source) =>
    encodeURI(path.relative(path.dirname(file), source).replaceAll(path.sep, '/')),
  );
  const contents = map
    ? withInlineMap(decodeLeniently(served.content), { ...map, sources: sources! })
    : served.content;
  return { ...result, contents, loader: 'default' };
}

/** esbuild lists the folder of such an import itself, and asks no plugin where its files lead. */
function expandImports(
  session: VariantBuild,
  file: string,
  source: Source,
  sourceMap: boolean,
): Source | undefined {
  const code = decodeLeniently(source.content);
  if (!EXPRESSION_IMPORT.test(code)) return undefined;
  const edits = withoutOverlaps(
    findCalls(code, file).flatMap((call) => {
      const word = call.callee!.type === 'Import' ? 'import' : call.callee!.name;
      if (word !== 'import' && word !== 'require') return [];
      return expandCall(session, call, file, {
        wildcardAfter: (text) => (text.endsWith('/') ? '.*' : '[^/]*'),
        load: (request) => `${word}(${request}${restOf(call, code)})`,
        skipsResolver: true,
      });
    }),
  );
  if (edits.length === 0) return undefined;
  const map = sourceMap ? mapEdits(code, edits, source.origin, readMap(source.map)) : undefined;
  return { ...source, content: applyEdits(code, edits), map };
}
