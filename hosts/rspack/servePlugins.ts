import path from 'node:path';
import { sourceFileSystem } from '../../shared/files/files';
import { fixedStartOf } from '../../shared/files/globs';
import { isRecord, toList } from '../../shared/objects';
import type { View } from '../../variants/view';
import { serveFileSystem } from '../../variants/build/servedFileSystem';
import { deliver } from '../webpack/serve/toPlugins';
import type { Outcome } from './addLoader';
import { interceptInput, trees } from '../../plugins/module-swap/rspack/inputFiles';
import { changesIn } from '../../plugins/module-swap/rspack/memory';
import { NAME, type Compiler } from '../../plugins/module-swap/rspack/types';

/** What a plugin was given for a path. */
export interface Delivered extends Outcome {
  file: string | false;
  error?: string;
}

/**
 * Plugins get the variant's files from `inputFileSystem`, Rspack's native ones too. That is once the modules are made:
 * those come through the same door, and must be the files as they were written.
 */
export function servePlugins(
  compiler: Compiler,
  currentView: () => View,
  onDelivery: (asked: string, delivered: Delivered) => void,
): void {
  let served: object | undefined;
  const standIns = new Map<string, string[]>();

  interceptInput(compiler, 'assets', {
    paths: () => trees(pathsOfNativePlugins(compiler).map((file) => path.resolve(compiler.context, file))),
    fileSystemFor: () => served,
  });
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    const view = currentView();
    // Native code asks while it works on the compilation, which must not be changed meanwhile.
    const watched = {
      fileDependencies: new Set<string>(),
      contextDependencies: new Set<string>(),
      missingDependencies: new Set<string>(),
    };
    compilation.hooks.afterSeal.tap(NAME, () => {
      for (const [kind, paths] of Object.entries(watched))
        compilation[kind as keyof typeof watched].addAll(paths);
    });
    const read = (asked: string): Buffer | undefined => {
      const { delivery, content } = deliver(asked, view, watched as never) ?? {};
      if (!delivery) return undefined;
      const { file, notes, warnings, error, dependencies } = delivery;
      standIns.set(asked, dependencies);
      onDelivery(asked, {
        file,
        notes,
        warnings: warnings.map(({ message }) => message),
        error: error?.message,
      });
      // The error is reported by itself, and keeps the build from being written.
      return error ? Buffer.alloc(0) : content;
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

/** What CopyRspackPlugin and HtmlRspackPlugin will read. */
function pathsOfNativePlugins({ options }: Compiler): string[] {
  return options.plugins.flatMap((plugin) => {
    const { name, _args: [settings = {}] = [] } = (plugin || {}) as {
      name?: string;
      _args?: Record<string, unknown>[];
    };
    if (name === 'HtmlRspackPlugin') {
      const files = [settings.template ?? 'src/index.ejs', settings.favicon];
      return files.flatMap((file) => (typeof file === 'string' ? file.replace(/\?.*/, '') : []));
    }
    return toList(name === 'CopyRspackPlugin' ? settings.patterns : undefined).map((pattern) => {
      const { from, context = '' } = (isRecord(pattern) ? pattern : { from: pattern }) as Record<
        string,
        string
      >;
      return path.resolve(options.context!, context, fixedStartOf(from!));
    });
  });
}
