import type { Compilation, Compiler } from 'webpack';
import { PLUGIN_NAME } from '../../plugins/modules';
import { sourceFileSystem, type FileSystem } from '../../shared/files/files';
import { isWithin } from '../../shared/files/paths';
import { invalidOptions } from '../../shared/options/validateOptions';
import type { Diagnostic, VariantBuild } from '../../variants';

export interface FolderHabits {
  /** Files of earlier builds are deleted only after the `emit` hook. */
  cleansLater?: boolean;
  /** A framework keeps more than the build in the output folder, and checks that itself. */
  ignoresOutputFolder?: boolean;
}

/** The compilers of one config are all made before the first runs. */
const outputPaths = new Map<object, string>();

/** Checks the output folder before and after a compiler writes to it. */
export class OutputFolder {
  /** Not the compiler, which would then stay in memory if it is never closed. */
  private readonly key = {};

  constructor(
    private readonly compiler: Compiler,
    private readonly build: VariantBuild,
    private readonly bundler: FolderHabits,
    private readonly isFrameworks: boolean,
  ) {
    // The output path gets its default after plugins are applied.
    compiler.hooks.afterPlugins.tap(PLUGIN_NAME, () => {
      outputPaths.set(this.key, compiler.outputPath);
      if (build.reportFile === undefined || !isWithin(compiler.outputPath, build.reportFile)) return;
      throw invalidOptions(
        PLUGIN_NAME,
        'report is inside the output folder, from where it would ship. Put it elsewhere.',
      );
    });
    compiler.hooks.shutdown?.tap(PLUGIN_NAME, () => void outputPaths.delete(this.key));
  }

  before(root: Compilation): Diagnostic[] {
    const place = this.locate(root);
    const { clean } = this.compiler.options.output;
    if (!place || (clean && this.bundler.cleansLater)) return [];
    // Files that `clean` keeps, and those of another compiler, are there on purpose.
    const holdsOthers = Boolean(clean) || this.isFrameworks || place.isShared;
    return this.build
      .beforeWrite(place.folder, Object.keys(root.assets), place.fs)
      .filter(({ code }) => code !== 'leftover-files' || !holdsOthers);
  }

  after(root: Compilation): Diagnostic[] {
    const place = this.locate(root);
    return !place || place.isShared ? [] : this.build.afterWrite(place.folder, place.fs);
  }

  private locate(root: Compilation): { folder: string; fs: FileSystem; isShared: boolean } | undefined {
    const { outputFileSystem, outputPath, watchMode } = this.compiler;
    const fs = sourceFileSystem(outputFileSystem);
    // What a dev server keeps in memory is not deployed.
    if (this.bundler.ignoresOutputFolder || (fs !== (outputFileSystem as object) && watchMode))
      return undefined;
    const folder = root.getPath(outputPath, {});
    return {
      folder,
      fs,
      isShared: [...outputPaths].some(([key, other]) => key !== this.key && isWithin(folder, other)),
    };
  }
}
