// esbuild compiles a file that a plugin has chosen as if there were no tsconfig.json, so it is compiled here first.
import path from 'node:path';
import type { Loader, OnLoadResult, PluginBuild, TransformFailure } from 'esbuild';
import { isDependency, resolverOf, type View } from '../../variants';

/** `loaded` is what esbuild would get otherwise, and `loader` what it would read that with. */
export async function applyTsconfig(
  { esbuild, initialOptions: options }: PluginBuild,
  view: View,
  file: string,
  loader: Loader | undefined,
  loaded: OnLoadResult,
): Promise<OnLoadResult> {
  // One that the options name holds for every file.
  if (!/^(?:tsx?|jsx)$/.test(loader ?? '') || options.tsconfig || options.tsconfigRaw) return {};
  const place = view.pipeline.overlays.originalOf(file);
  if (isDependency(place, view.root) || loaded.errors?.length) return {};
  const { compilerOptions, keepsImports } = resolverOf(view).tsconfigIn(path.dirname(place));
  if (!compilerOptions) return {};

  const { jsx, jsxDev, jsxFactory, jsxFragment, jsxImportSource, jsxSideEffects, keepNames } = options;
  try {
    const { code } = await esbuild.transform(loaded.contents ?? view.disk.read(file), {
      ...{ jsx, jsxDev, jsxFactory, jsxFragment, jsxImportSource, jsxSideEffects, keepNames, loader },
      tsconfigRaw: { compilerOptions },
      sourcefile: path.basename(file),
      sourcemap: options.sourcemap ? 'inline' : false,
      logLevel: 'silent',
    });
    // As TypeScript it may pass on a name that is only a type, but it would lose the imports that it does not use.
    return { contents: code, loader: keepsImports ? 'jsx' : loader };
  } catch (error) {
    const { errors } = error as Partial<TransformFailure>;
    if (!errors) throw error;
    return { errors: errors.map((one) => ({ ...one, location: one.location && { ...one.location, file } })) };
  }
}
