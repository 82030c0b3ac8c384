import path from 'node:path';
import { NAME, type Compiler } from '../../plugins/module-swap/rspack/types';
import { createNameMatcher } from '../../shared/files/globs';
import { listFilesToCopy, listPublicFiles, type View } from '../../variants';
import type { PublicFolder } from './internals';

/** Makes the public files assets, which the audit sees. The dev server has the rest from disk. */
export function emitPublicFolders(
  compiler: Compiler,
  currentView: () => View,
  folders: readonly PublicFolder[],
  isBuild: boolean,
): void {
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    // Last, so that they are not minified and a generated file of the same name wins, as when they are copied.
    compilation.hooks.processAssets.tap({ name: NAME, stage: 10_000 }, () => {
      const view = currentView();
      const { readFileSync } = compilation.inputFileSystem!;
      // A later folder wins in a build, and an earlier one in the dev server.
      for (const { name: folder, ignore = [] } of isBuild ? folders.toReversed() : folders) {
        if (view.disk.stat(folder) === 'folder') compilation.contextDependencies.add(folder);
        const isIgnored = isBuild && ignore.length > 0 ? createNameMatcher(ignore) : () => false;
        const files = isBuild
          ? listFilesToCopy(view, folder, compiler.outputPath)
          : listPublicFiles(view, folder);
        for (const { name } of files) {
          const file = view.absolute(path.join(folder, name));
          if (isIgnored(name) || compilation.getAsset(name) || !(isBuild || view.pipeline.mayChange(file)))
            continue;
          const source = new compiler.rspack.sources.RawSource(readFileSync!(file));
          compilation.emitAsset(name, source, { copied: true, sourceFilename: file });
        }
      }
    });
  });
}
