import fs from 'node:fs';
import path from 'node:path';
import type { Session } from '../../variants/hosts/session';
import { describeBuild } from './describeBuild';
import type { BuildOptions, BuildResult, LoadResult, Message, Messages, OutputFile } from './types';

export interface Ending {
  root: string;
  loaded: ReadonlyMap<string, LoadResult>;
  /** Who writes the files. */
  writer: 'this plugin' | 'esbuild' | 'the caller';
}

/** Audits a build that succeeded, and sees to it that its output is on disk only if it passes. */
export async function finish(
  session: Session,
  options: BuildOptions,
  result: BuildResult,
  { root, loaded, writer }: Ending,
): Promise<Required<Messages>> {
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
  const errors = session.judge({ ...build, outputFolder }, warn);
  // With `outfile`, the folder is shared with whatever else the user builds.
  if (options.outdir && writer !== 'the caller')
    errors.push(
      ...session.judgeFolder(
        outputFolder,
        build.output.map(({ name }) => name),
        warn,
      ),
    );

  if (errors.length === 0) {
    if (writer === 'this plugin') files.forEach(write);
    await session.writeReport();
  } else if (writer === 'esbuild') for (const file of files) fs.rmSync(file.path);
  else files.length = 0;
  return { errors: errors.map(({ message }) => ({ text: message })), warnings };
}

function write({ path: file, contents }: OutputFile): void {
  if (file === '<stdout>') return void process.stdout.write(contents);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  // As esbuild does, so that a script with a shebang can be run.
  const isProgram = Buffer.from(contents.subarray(0, 2)).toString() === '#!';
  fs.writeFileSync(file, contents, { mode: isProgram ? 0o777 : 0o666 });
}
