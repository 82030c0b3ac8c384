import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { removeOutput, writeOutput, type OutputContent } from '../../shared/write';
import { errorsAmong } from '../../variants/build/diagnostics';
import type { VariantBuild } from '../../variants/build';
import { describeBuild } from './describeBuild';
import type { BuildOptions, BuildResult, LoadResult, Message, Messages, OutputFile } from './types';

export interface Ending {
  root: string;
  loaded: ReadonlyMap<string, LoadResult>;
  /** Who writes the files. */
  writer: 'this plugin' | 'esbuild' | 'the caller';
}

/** Audits a build that succeeded, and sees to it that its output is on disk only if it passes. */
export function finish(
  session: VariantBuild,
  options: BuildOptions,
  result: BuildResult,
  { root, loaded, writer }: Ending,
): Required<Messages> {
  const metafile = result.metafile!;
  const files =
    result.outputFiles ??
    Object.keys(metafile.outputs)
      .map((name) => path.resolve(root, name))
      .map((file) => ({ path: file, contents: fs.readFileSync(file) }));
  const outputFolder = path.resolve(root, options.outdir ?? path.dirname(options.outfile ?? '.'));
  const warnings: Message[] = [];
  const warn = (text: string): void => void warnings.push({ text });

  const build = describeBuild({ metafile, files, root, outputFolder, loaded }, session.view);
  const errors = errorsAmong(session.finish({ ...build, outputFolder }), warn);
  // With `outfile`, the folder is shared with whatever else the user builds.
  if (options.outdir && writer !== 'the caller')
    errors.push(
      ...errorsAmong(
        session.beforeWrite(
          outputFolder,
          build.output.map(({ name }) => name),
        ),
        warn,
      ),
    );

  const { view } = session;
  const inputs = build.modules.flatMap(({ file }) =>
    file ? [file, ...view.layersOf(file), ...view.partsOf(file)] : [],
  );
  if (errors.length === 0) {
    try {
      if (writer === 'this plugin') write(files, options.allowOverwrite ? [] : inputs);
      session.writeReport();
    } catch (error) {
      if (!(error instanceof VariantError)) throw error;
      errors.push(error);
    }
  } else if (writer === 'esbuild')
    removeOutput(
      files.map((file) => file.path),
      inputs,
    );
  else files.length = 0;
  return { errors: errors.map(({ message }) => ({ text: message })), warnings };
}

function write(files: OutputFile[], inputs: string[]): void {
  if (files[0]?.path === '<stdout>') return void process.stdout.write(files[0].contents);
  const outputOf = ({ path: file, contents }: OutputFile): OutputContent => {
    // As esbuild does, so that a script with a shebang can be run.
    const isProgram = Buffer.from(contents.subarray(0, 2)).toString() === '#!';
    return { path: file, content: () => ({ content: contents, isProgram }) };
  };
  writeOutput(files.map(outputOf), inputs);
}
