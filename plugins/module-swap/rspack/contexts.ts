import path from 'node:path';
import { isWithin } from '../../../shared/files/paths';
import { findFolderInLayers } from '../contexts';
import { FolderView } from '../folderView';
import type { SwapState } from '../swapState';
import { exactly, trees } from './inputFiles';
import { NAME, type ContextModuleFactory } from './types';

/** Applies overlays and limits to `require.context` and imports with an expression, by answering for their folders. */
export class Contexts {
  private readonly views = new Map<string, FolderView>();

  constructor(private readonly state: SwapState) {}

  tap({ hooks }: ContextModuleFactory): void {
    hooks.beforeResolve.tap({ name: NAME, stage: 100 }, (data) => {
      if (data) findFolderInLayers(this.state, data);
      return data;
    });
    hooks.afterResolve.tap({ name: NAME, stage: 100 }, (data) => {
      const top = data && path.resolve(data.resource.replace(/\?.*/, ''));
      if (top && !this.views.has(top)) this.views.set(top, new FolderView(this.state, [top]));
      return data;
    });
  }

  fileSystemFor(method: string, file: string): object | undefined {
    if (method !== 'readdir' && method !== 'stat') return undefined;
    // A path is looked at by the view that listed it.
    const folder = method === 'stat' ? path.dirname(file) : file;
    const tops = [...this.views.keys()].filter((top) => isWithin(top, folder));
    return this.views.get(tops.sort((a, b) => b.length - a.length)[0] ?? '')?.fs;
  }
}

/** Each module on these paths is read through JavaScript too, so they are few unless overlays may grow meanwhile. */
export function pathsOfContexts(
  { overlays, limits }: SwapState,
  overlayPaths: readonly string[],
  isWatching: boolean,
): RegExp[] {
  const inAllLayers = (paths: readonly string[]): string[] => [
    ...new Set(paths.flatMap((file) => overlays.candidatesOf(file))),
  ];
  const tops = overlays.layers.map(({ to }) => to);
  return [
    ...trees(inAllLayers([...limits.map(({ directory }) => directory), ...tops.filter(() => isWatching)])),
    ...exactly([...inAllLayers(overlayPaths), ...tops.map((to) => path.dirname(to))]),
  ];
}
