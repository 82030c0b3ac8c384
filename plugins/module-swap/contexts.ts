import path from 'node:path';
import type { Compilation } from 'webpack';
import { digestOf } from '../../shared/files/fingerprint';
import { toList } from '../../shared/objects';
import { isWithin } from '../../shared/files/paths';
import { FolderView } from './folderView';
import { canonicalPath, isPathRequest } from '../../variants/layers/folders';
import { escapePath, splitRequest, unescapePath } from '../../variants/layers/requests';
import type { InputFileSystem, SwapState } from './swapState';

type Factory = Compilation['params']['contextModuleFactory'];
type Elements = { userRequest: string }[];

interface ContextRequest {
  context: string;
  request: string;
}

interface ResolvedContext {
  resource: string | string[] | false;
  exclude?: RegExp | null;
  resolveDependencies: (
    fs: InputFileSystem,
    options: object,
    callback: (error: Error | null, elements?: Elements) => void,
  ) => void;
}

// After ContextReplacementPlugin and IgnorePlugin.
const TAP = { name: 'ModuleSwapPlugin', stage: 100 };

/** Applies overlays and limits to the file lists of `require.context` and of imports with an expression. */
export function tapContexts(state: SwapState, factory: Factory): void {
  factory.hooks.beforeResolve.tap(TAP, (data) => {
    if (data) findFolderInLayers(state, data);
    return data;
  });
  factory.hooks.afterResolve.tapPromise(TAP, async (data) => {
    if (data) await relist(state, data as unknown as ResolvedContext);
    return data;
  });
}

export function findFolderInLayers({ overlays, disk, links }: SwapState, data: ContextRequest): void {
  const { loaders, name, suffix } = splitRequest(data.request);
  if (overlays.layers.length === 0 || !isPathRequest(name)) return;
  const wanted = path.resolve(data.context, name);
  if (disk.stat(wanted) !== 'missing') return;
  const beside = path.resolve(overlays.originalOf(data.context), name);
  const places = [wanted, beside].flatMap((place) =>
    overlays.candidatesOf(canonicalPath(place, links)).toReversed(),
  );
  const folder = places.find((place) => disk.kindOf(place) !== 'missing');
  if (folder) data.request = loaders + escapePath(folder) + suffix;
}

async function relist(state: SwapState, data: ResolvedContext): Promise<void> {
  const tops = toList(data.resource || []).map((top) =>
    canonicalPath(path.resolve(unescapePath(top)), state.links),
  );
  if (!tops.some((top) => isUnderRules(state, top))) return;

  const { resolveDependencies, exclude } = data;
  const keysIn = (fs: InputFileSystem): Promise<string> =>
    new Promise((resolve, reject) => {
      resolveDependencies(fs, data, (error, elements = []) => {
        if (error) reject(error);
        else resolve(JSON.stringify(elements.map(({ userRequest }) => userRequest).sort()));
      });
    });
  const view = new FolderView(state, tops);
  const keys = await keysIn(view.fs);
  data.resolveDependencies = (_, options, callback) => resolveDependencies(view.fs, options, callback);
  if (keys === (await keysIn(state.fs))) return;

  // `exclude` is part of the module's identifier. With the list's digest in it, no cache can hold another list.
  const digest = Buffer.from(digestOf(keys), 'base64').toString('hex', 0, 8);
  data.exclude = new RegExp(`${exclude ? `${exclude.source}|` : ''}^module-swap-${digest}$`, exclude?.flags);
}

function isUnderRules({ overlays, limits }: SwapState, folder: string): boolean {
  const ruled = [
    ...overlays.layers.flatMap(({ from, to }) => [from, to]),
    ...limits.map(({ directory }) => directory),
  ];
  return (
    !overlays.suffixes.isEmpty || ruled.some((other) => isWithin(other, folder) || isWithin(folder, other))
  );
}
