import { interceptInput, trees } from '../../plugins/module-swap/rspack/inputFiles';
import { changesIn } from '../../plugins/module-swap/rspack/memory';
import { NAME, type Compiler } from '../../plugins/module-swap/rspack/types';
import { watchIn } from '../../shared/bundler/watchedFiles';
import { sourceFileSystem } from '../../shared/files/files';
import { readPath, serveFileSystem, type FileRecord, type View } from '../../variants';
import { asWebpack, pathsOfNativePlugins } from './internals';

/**
 * Plugins get the variant's files from `inputFileSystem`, Rspack's native ones too. That is once the modules are made:
 * those come through the same door, and must be the files as they were written.
 */
export function servePlugins(
  compiler: Compiler,
  currentView: () => View,
  onServed: (record: FileRecord) => void,
): void {
  let served: object | undefined;
  const standIns = new Map<string, string[]>();

  interceptInput(compiler, 'assets', {
    paths: () => trees(pathsOfNativePlugins(compiler)),
    fileSystemFor: () => served,
  });
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    const view = currentView();
    // Native code asks while it works on the compilation, which must not be changed meanwhile.
    const watched: FileRecord['dependencies'] = [];
    compilation.hooks.afterSeal.tap(NAME, () => {
      for (const [kind, path] of watched) watchIn(asWebpack(compilation))(kind, path);
    });
    const read = (asked: string): Buffer | undefined => {
      const { content, record } = readPath(view, asked);
      watched.push(...record.dependencies);
      if (record.file === null) return undefined;
      standIns.set(
        asked,
        record.dependencies.flatMap(([, path]) => (path === asked ? [] : path)),
      );
      onServed({ ...record, dependencies: [] });
      // An error is reported by itself, and keeps the build from being written.
      return content ?? Buffer.alloc(0);
    };
    served = serveFileSystem(sourceFileSystem(compiler.inputFileSystem), { view, read });
  });

  // A change to a file that stands for another is a change to that one.
  compiler.hooks.watchRun.tap(NAME, () => {
    const changes = new Set(changesIn(compiler));
    const affected = [...standIns].flatMap(([asked, files]) =>
      files.some((one) => changes.has(one)) ? asked : [],
    );
    if (affected.length > 0)
      compiler.modifiedFiles = new Set([...(compiler.modifiedFiles ?? []), ...affected]);
  });
}
