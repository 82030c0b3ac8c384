// esbuild lists each folder anew for each question that a plugin asks, which takes milliseconds. So few are asked.
import path from 'node:path';
import type { OnResolveResult, PluginBuild, ResolveOptions } from 'esbuild';
import { getOrCreate } from '../../shared/objects';
import { canonicalPath, isPathRequest, resolverOf, stemOf, type View } from '../../variants';

type Answer = OnResolveResult | undefined;

const answers = new WeakMap<View, Map<string, Promise<Answer>>>();

/** Undefined if the request leads nowhere. */
export async function ask(
  host: PluginBuild,
  view: View,
  request: string,
  options: ResolveOptions,
): Promise<Answer> {
  const resolve = async (): Promise<Answer> => {
    const answer = await host.resolve(request, options);
    return answer.errors.length > 0 ? undefined : answer;
  };
  // Another plugin, or `external`, may answer in any way.
  const { plugins, external = [] } = host.initialOptions;
  if (plugins?.length !== 1 || external.some((one) => /^[./*]/.test(one))) return resolve();

  if (isPathRequest(request) && options.resolveDir) {
    const target = path.resolve(options.resolveDir, request);
    const manifest = resolverOf(view).packageAround(path.dirname(target))?.manifest;
    const isPlain = manifest?.sideEffects === undefined && manifest?.browser === undefined;
    const [folder, stem] = [path.dirname(target), stemOf(path.basename(target))];
    if (
      isPlain &&
      view.pipeline.overlays.layerOf(target) &&
      !/[?#]/.test(request) &&
      !view.disk.mayHold(folder, stem)
    )
      return undefined;
    if (isPlain && view.disk.isFile(target) && canonicalPath(target) === target)
      return { path: target, namespace: 'file' };
  }
  const known = getOrCreate(answers, view, () => new Map<string, Promise<Answer>>());
  return getOrCreate(
    known,
    JSON.stringify([request, options.resolveDir, options.kind, options.with]),
    resolve,
  );
}
