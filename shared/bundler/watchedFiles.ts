import type { Compilation } from 'webpack';
import { Files, sourceFileSystem, type Declare } from '../files/files';

/** Makes watch mode follow a path that no module has declared. */
export const watchIn =
  (compilation: Compilation): Declare =>
  (kind, path) => {
    const { fileDependencies, contextDependencies, missingDependencies } = compilation;
    ({ file: fileDependencies, folder: contextDependencies, missing: missingDependencies })[kind].add(path);
  };

export function watchedFiles(compilation: Compilation, onRead?: (path: string) => void): Files {
  const watch = watchIn(compilation);
  return new Files(
    sourceFileSystem(compilation.inputFileSystem),
    compilation.compiler.context,
    (kind, path) => {
      watch(kind, path);
      onRead?.(path);
    },
  );
}
