import type { Compilation, Compiler } from 'webpack';
import { sourceFileSystem } from '../../shared/files/files';
import type { View } from '../../variants/view';
import { PLUGIN_NAME } from '../../plugins/modules';

/** The view as of the build in progress. Files may come and go before the next. */
export type CurrentView = () => View;

export function viewForEachBuild(compiler: Compiler, view: View): CurrentView {
  let current = view;
  compiler.hooks.thisCompilation.tap({ name: PLUGIN_NAME, stage: -Infinity }, (compilation: Compilation) => {
    current = view.snapshot(sourceFileSystem(compilation.inputFileSystem));
  });
  return () => current;
}
