import path from 'node:path';
import type { OnResolveArgs, OnResolveResult, PluginBuild } from 'esbuild';
import { resolverOf, splitRequest, type Resolved, type VariantBuild } from '../../variants';
import { ask } from './askResolver';
import { MARK } from './importFilter';

/** The namespace of the module that stands for one that is swapped for nothing. */
export const EMPTY = 'variant-loaders-empty';

const OWN = Symbol('asked by variant-loaders');
const OWN_ATTRIBUTE = 'variant-loaders';

/** An `onResolve` callback. */
export async function resolveThrough(
  build: VariantBuild,
  host: PluginBuild,
  args: OnResolveArgs,
): Promise<OnResolveResult | undefined> {
  if (args.pluginData === OWN || args.with?.[OWN_ATTRIBUTE]) return undefined;
  const { path: written, ...rest } = args;
  const source = written.replace(MARK, '');
  const { name: request, suffix } = splitRequest(source);
  const isFromFile = args.namespace === 'file' && path.isAbsolute(args.importer);
  // An entry, or a module that a plugin made up, has only a folder.
  const issuer = isFromFile ? args.importer : args.resolveDir && path.join(args.resolveDir, '<entry>');

  // Another plugin may know its own question by `pluginData`, and would ask for ever if that were replaced.
  const mark =
    args.pluginData !== undefined && args.with
      ? { with: { ...args.with, [OWN_ATTRIBUTE]: 'asks' } }
      : { pluginData: OWN };
  let asWritten: OnResolveResult | undefined;
  const resolve = async (name: string, from: string): Promise<Resolved<OnResolveResult> | undefined> => {
    const place = from === issuer ? {} : { importer: from, resolveDir: path.dirname(from) };
    const answer = await ask(host, build.view, name === request ? source : name, {
      ...rest,
      ...place,
      ...mark,
    });
    if (!answer) return undefined;
    if (name === request && source === written && from === issuer) asWritten = answer;
    return { answer, file: answer.namespace === 'file' && !answer.external ? answer.path : undefined };
  };
  // A stylesheet's `@import 'a.css'` is relative too.
  const isRelative = /^(?:import-rule|composes-from|url-token)$/.test(args.kind) && /^\w[^:]*$/.test(request);
  const isInLayers = isRelative && build.view.router.has(path.resolve(args.resolveDir, request));
  const isSwapped = build.view.pipeline.swaps.matchRequest(request).length > 0;
  const name = isInLayers && !isSwapped ? `./${request}` : request;
  const { alias = {}, absWorkingDir = '.', resolveExtensions } = host.initialOptions;
  const placesOf = (asked: string): string[] => [
    ...Object.entries(alias).flatMap(([start, target]) =>
      `${asked}/`.startsWith(`${start}/`)
        ? build.view.absolute(path.resolve(absWorkingDir, target + asked.slice(start.length)))
        : [],
    ),
    ...resolverOf(build.view).placesOf(asked, args.resolveDir || build.view.root, false),
  ];
  const routed = await build.route(name, issuer, { resolve, placesOf, extensions: resolveExtensions });
  if (!routed && source !== written) return host.resolve(source, { ...rest, ...mark });
  // Only to a file that it finds itself does esbuild apply all of its tsconfig.json and package.json.
  if (!routed || routed.answer) return routed?.answer === asWritten ? undefined : routed?.answer;
  if (routed.file === false)
    return {
      path: isRelative || /^(?:import-rule|composes-from)$/.test(args.kind) ? 'css' : 'js',
      namespace: EMPTY,
    };
  // The host's resolver adds what it knows of the file, such as its package's `sideEffects`.
  return { ...((await resolve(routed.file!, issuer))?.answer ?? { path: routed.file }), suffix };
}
