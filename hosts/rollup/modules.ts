// Resolving and loading through a variant, for Rollup and for Vite.
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { applyEdits, withoutOverlaps, type Edit } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import { mapEdits, readMap, type SourceMap } from '../../shared/text/sourceMaps';
import {
  findFile,
  resolverOf,
  type Listener,
  type Resolved,
  type Serving,
  type VariantBuild,
} from '../../variants';
import type { Context, ResolvedId, ResolveOptions } from './types';

export const NAME = 'variant-loaders';

/** The id of the module that stands for one that is swapped for nothing. */
export const EMPTY = `\0${NAME}:empty`;

export const isRolldown = ({ meta }: Pick<Context, 'meta'>): boolean => 'rolldownVersion' in meta;

/** Options for `this.resolve` by which `asker` knows its own question. `skipSelf` ends where an alias asks again. */
export const askedBy = (asker: string, options: ResolveOptions): ResolveOptions => ({
  ...options,
  skipSelf: true,
  custom: { ...options.custom, [NAME]: [...askersOf(options), asker] },
});

export const askersOf = ({ custom }: ResolveOptions): string[] => (custom?.[NAME] ?? []) as string[];

/** For a second look at a file, whose warnings were or will be given elsewhere. */
export const QUIET: Listener = { addWatchFile: () => {}, warn: () => {} };

export interface Code {
  code: string;
  map?: SourceMap;
}

/** An id or request, without its query and with it. A `#` that comes first starts a subpath import. */
export function splitQuery(id: string): [name: string, query: string] {
  const query = /\?.*|(?!^)#[^/]*$/s.exec(id)?.[0] ?? '';
  return [id.slice(0, id.length - query.length), query];
}

/** Undefined for a module that a plugin made up. */
export function fileOf(id: string): string | undefined {
  const [name] = splitQuery(id);
  return path.isAbsolute(name) && !id.includes('\0') ? path.normalize(name) : undefined;
}

/** A `resolveId` hook. */
export async function resolveThrough(
  build: VariantBuild,
  context: Context,
  source: string,
  importer: string | undefined,
  options: ResolveOptions,
): Promise<ResolvedId | null> {
  if (source.includes('\0') || askersOf(options).includes('variant')) return null;
  const [request, query] = splitQuery(source);
  const issuer = (importer && fileOf(importer)) ?? '';
  // Plugins import the file that they are working on with a query, as Vue's does for each block.
  if (query && path.resolve(path.dirname(issuer), request) === issuer) return null;
  // A plugin's proxy for a module imports the file that was chosen already.
  if (importer?.startsWith('\0') && splitQuery(importer.slice(1))[0] === request) return null;

  const own = askedBy('variant', options);
  let asked: string | undefined;
  const { view } = build;
  const resolve = async (
    name: string,
    from: string,
  ): Promise<Resolved<ResolvedId | undefined> | undefined> => {
    const answer = await context.resolve(
      name === request ? source : name,
      from === issuer ? importer : from,
      own,
    );
    const file = answer && !answer.external ? fileOf(answer.id) : undefined;
    if (name === request) asked = file;
    // An alias answers with its path even if nothing is there, and an overlay may have the file.
    const inLayers = file && view.disk.stat(file) !== 'file' && findFile(file, false, view.router.has);
    if (inLayers) return { answer: undefined, file: inLayers };
    return answer ? { answer, file } : undefined;
  };
  const placesOf = (name: string): string[] =>
    resolverOf(view).placesOf(name, issuer ? path.dirname(issuer) : view.root, false);
  const routed = await build.route(request, issuer, { resolve, placesOf });
  if (!routed || routed.answer) return routed?.answer ?? null;
  if (routed.file === false) return { id: EMPTY };
  // The host's resolver adds what it knows of the file, such as its package's `sideEffects`.
  const id = toSlashes(routed.file!) + query;
  return (routed.file !== asked && (await context.resolve(id, importer, own))) || { id };
}

/** What the variant makes of a file's text. Undefined if it changes nothing. */
export function serveCode(
  build: VariantBuild,
  listener: Listener,
  file: string,
  serving: Serving,
): Code | undefined {
  const { source, sourceMap } = serving;
  const result = build.serve(file, listener, serving);
  if (!result) return undefined;
  const code = decodeLeniently(result.content);
  // Directives move nothing. Only a replacement, or text that the host has seen raw, needs a map for that.
  const needsMap = sourceMap && (result.origin !== file || source !== undefined);
  return { code, map: readMap(result.map) ?? (needsMap ? mapEdits(code, [], result.origin) : undefined) };
}

/** Not in a dev server, which takes each watched file for an import, and has a watcher of its own. */
export function watchSuffixes({ view }: VariantBuild, listener: Listener, file: string): void {
  for (const place of view.pipeline.overlays.suffixes.placesAround(file)) listener.addWatchFile(place);
}

/** The result of a `transform` hook. */
export function edited(code: string, id: string, given: Edit[]): Code | undefined {
  const edits = withoutOverlaps(given);
  return edits.length === 0 ? undefined : { code: applyEdits(code, edits), map: mapEdits(code, edits, id) };
}
