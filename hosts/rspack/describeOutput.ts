import path from 'node:path';
import { lazy } from '../../shared/libraries';
import type { OutputFile } from '../../variants';
import { bytesOf } from '../webpack-rspack/assets';
import { pathOfResource } from '../../plugins/modules';
import type { Compilation } from '../../plugins/module-swap/rspack/types';

/** `served` are the paths that plugins asked for. */
export function describeOutput(compilation: Compilation, served: readonly string[]): OutputFile[] {
  const { context } = compilation.compiler;
  const byName = new Map<string, string[]>();
  for (const file of served)
    byName.set(path.basename(file), [...(byName.get(path.basename(file)) ?? []), file]);
  // CopyRspackPlugin names a file from its pattern's folder, and does not say which that is.
  const copiedFrom = (name: string): string =>
    byName.get(path.basename(name))?.find((file) => file.endsWith(path.sep + path.normalize(name))) ??
    path.resolve(context, name);

  return compilation.getAssets().map((asset) => {
    const { sourceFilename: from, copied } = asset.info;
    return {
      name: asset.name,
      content: lazy(() => bytesOf(asset.source)),
      source: from && (copied ? copiedFrom(from) : path.resolve(context, pathOfResource(from))),
      tool: copied ? 'the plugin that copies it' : undefined,
    };
  });
}
