import fs from 'node:fs';
import path from 'node:path';
import type { BuildOptions, BuildResult } from 'esbuild';
import { VariantError } from '../../shared/errors';
import { removeOutput, writeOutput, type OutputContent } from '../../shared/write';
import { asErrors, type Diagnostic, type VariantBuild } from '../../variants';
import { describeBuild, type WrittenFile } from './describeBuild';
import type { Loaded } from './load';

export interface Ending {
  root: string;
  loaded: ReadonlyMap<string, Loaded>;
  /** Who writes the files. */
  writer: 'this plugin' | 'esbuild' | 'the caller';
}

/** Audits a build that succeeded, and sees to it that its output is on disk only if it passes. */
export function finish(
  build: VariantBuild,
  options: BuildOptions,
  result: BuildResult,
  { root, loaded, writer }: Ending,
): Diagnostic[] {
  const metafile = result.metafile!;
  const files =
    result.outputFiles ??
    Object.keys(metafile.outputs)
      .map((name) => path.resolve(root, name))
      .map((file) => ({ path: file, contents: fs.readFileSync(file) }));
  const outputFolder = path.resolve(root, options.outdir ?? path.dirname(options.outfile ?? '.'));
  const { view } = build;
  const described = describeBuild({ metafile, files, root, outputFolder, loaded }, view);
  const diagnostics = build.finish({ ...described, outputFolder });
  // With `outfile`, the folder is shared with whatever else the user builds.
  if (options.outdir && writer !== 'the caller')
    diagnostics.push(
      ...build.beforeWrite(
        outputFolder,
        described.output.map(({ name }) => name),
      ),
    );

  function* inputs(): Iterable<string> {
    for (const { file } of described.modules)
      if (file) yield* [file, ...view.layersOf(file), ...view.partsOf(file)];
  }
  if (diagnostics.some(({ severity }) => severity === 'error')) {
    if (writer === 'esbuild')
      removeOutput(
        files.map((file) => file.path),
        inputs(),
      );
    else files.length = 0;
    return diagnostics;
  }
  try {
    if (writer === 'this plugin') write(files, options.allowOverwrite ? [] : inputs());
    build.writeReport();
    return diagnostics;
  } catch (error) {
    if (!(error instanceof VariantError)) throw error;
    return [...diagnostics, ...asErrors('source-overwritten', error)];
  }
}

function write(files: WrittenFile[], inputs: Iterable<string>): void {
  if (files[0]?.path === '<stdout>') return void process.stdout.write(files[0].contents);
  const outputOf = ({ path: file, contents }: WrittenFile): OutputContent => {
    // As esbuild does, so that a script with a shebang can be run.
    const isProgram = Buffer.from(contents.subarray(0, 2)).toString() === '#!';
    return { path: file, content: () => ({ content: contents, isProgram }) };
  };
  writeOutput(files.map(outputOf), inputs);
}
