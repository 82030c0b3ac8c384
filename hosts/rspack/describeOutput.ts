import path from 'node:path';
import { lazy } from '../../shared/libraries';
import type { BuiltModule, OutputFile } from '../../variants/audit/buildResult';
import { bytesOf } from '../webpack/audit/describeOutput';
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
      content: lazy(() => bytesOf(asset.source as never)),
      source: from && (copied ? copiedFrom(from) : path.resolve(context, pathOfResource(from))),
      tool: copied ? 'the plugin that copies it' : undefined,
    };
  });
}

/** The code that Rspack adds to the modules. It shows that code only as it is made. */
export function describeRuntime(compilation: Compilation): BuiltModule {
  const parts: string[] = [];
  compilation.hooks.runtimeModule.tap(
    'variant-loaders',
    ({ source }) => void parts.push(String(source?.source ?? '')),
  );
  return { isShipped: true, content: () => parts.join('\n') };
}

export function configuredTextOf({ outputOptions, options }: Compilation): string[] {
  const { uniqueName, publicPath, library, chunkLoadingGlobal, devtoolNamespace } = outputOptions;
  const defined = options.plugins.flatMap((plugin) => {
    const { name, _args } = (plugin || {}) as { name?: string; _args?: unknown[] };
    return name === 'DefinePlugin' ? _args : [];
  });
  const withoutBigInts = (_: string, value: unknown): unknown =>
    typeof value === 'bigint' ? String(value) : value;
  return [
    JSON.stringify(
      [uniqueName, publicPath, library, chunkLoadingGlobal, devtoolNamespace, defined],
      withoutBigInts,
    ),
  ];
}
