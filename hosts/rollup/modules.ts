// Resolving and loading through a variant, for Rollup and for Vite.
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { applyEdits, withoutOverlaps, type Edit } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import { mapEdits, readMap, type SourceMap } from '../../shared/text/sourceMaps';
import type { Resolve } from '../../variants/imports/routeImport';
import type { Serving, VariantBuild } from '../../variants/build';
import { EMPTY } from './emptyModule';
import { askedBy, askersOf } from './inputOptions';
import type { Context, ResolvedId, ResolveOptions } from './types';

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
  session: VariantBuild,
  context: Context,
  [source, importer, options]: [string, string | undefined, ResolveOptions],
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
  const resolve: Resolve<ResolvedId> = async (name, from) => {
    const answer = await context.resolve(
      name === request ? source : name,
      from === issuer ? importer : from,
      own,
    );
    const file = answer && !answer.external ? fileOf(answer.id) : undefined;
    if (name === request) asked = file;
    return answer ? { answer, file } : undefined;
  };
  const routed = await session.route(request, issuer, { resolve });
  if (!routed || routed.answer) return routed?.answer ?? null;
  if (routed.file === false) return { id: EMPTY };
  // The host's resolver adds what it knows of the file, such as its package's `sideEffects`.
  const id = toSlashes(routed.file!) + query;
  return (routed.file !== asked && (await context.resolve(id, importer, own))) || { id };
}

/** What the variant makes of a file's text. Undefined if it changes nothing. */
export function serveCode(
  session: VariantBuild,
  context: Context,
  file: string,
  serving: Serving,
): Code | undefined {
  const { source, sourceMap } = serving;
  const result = session.serve(file, context, serving);
  if (!result) return undefined;
  const code = decodeLeniently(result.content);
  // Directives move nothing. Only a replacement, or text that the host has seen raw, needs a map for that.
  const needsMap = sourceMap && (result.origin !== file || source !== undefined);
  return { code, map: readMap(result.map) ?? (needsMap ? mapEdits(code, [], result.origin) : undefined) };
}

/** The result of a `transform` hook. */
export function edited(code: string, id: string, given: Edit[]): Code | undefined {
  const edits = withoutOverlaps(given);
  return edits.length === 0 ? undefined : { code: applyEdits(code, edits), map: mapEdits(code, edits, id) };
}
