import path from 'node:path';
import { splitRequest } from '../../variants/layers/requests';
import type { Resolve } from '../../variants/imports/routeImport';
import type { VariantBuild } from '../../variants/build';
import type { PluginBuild, ResolveArgs, ResolveResult } from './types';

/** The namespace of the module that stands for one that is swapped for nothing. */
export const EMPTY = 'variant-loaders-empty';

const OWN = Symbol('asked by variant-loaders');

/** An `onResolve` callback. */
export async function resolveThrough(
  session: VariantBuild,
  build: PluginBuild,
  args: ResolveArgs,
): Promise<ResolveResult | undefined> {
  if (args.pluginData === OWN) return undefined;
  const { path: source, ...rest } = args;
  const { name: request, suffix } = splitRequest(source);
  const isFromFile = args.namespace === 'file' && path.isAbsolute(args.importer);
  // An entry, or a module that a plugin made up, has only a folder.
  const issuer = isFromFile ? args.importer : args.resolveDir && path.join(args.resolveDir, '<entry>');

  const resolve: Resolve<ResolveResult> = async (name, from) => {
    const place = from === issuer ? {} : { importer: from, resolveDir: path.dirname(from) };
    const answer = await build.resolve(name === request ? source : name, {
      ...rest,
      ...place,
      pluginData: OWN,
    });
    if (answer.errors.length > 0) return undefined;
    return { answer, file: answer.namespace === 'file' && !answer.external ? answer.path : undefined };
  };
  // A stylesheet's `@import 'a.css'` is relative too.
  const isRelative = /^(?:import-rule|composes-from|url-token)$/.test(args.kind) && /^\w[^:]*$/.test(request);
  const isInLayers = isRelative && session.view.router.has(path.resolve(args.resolveDir, request));
  const isSwapped = session.view.pipeline.swaps.matchRequest(request).length > 0;
  const name = isInLayers && !isSwapped ? `./${request}` : request;
  const routed = await session.route(name, issuer, { resolve });
  if (!routed || routed.answer) return routed?.answer;
  if (routed.file === false)
    return {
      path: isRelative || /^(?:import-rule|composes-from)$/.test(args.kind) ? 'css' : 'js',
      namespace: EMPTY,
    };
  // The host's resolver adds what it knows of the file, such as its package's `sideEffects`.
  return { ...((await resolve(routed.file!, issuer))?.answer ?? { path: routed.file }), suffix };
}
