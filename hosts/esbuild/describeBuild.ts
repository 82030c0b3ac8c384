import fs from 'node:fs';
import path from 'node:path';
import type { Metafile, OutputFile } from 'esbuild';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { isStylesheet } from '../../shared/text/languageOf';
import {
  describeChain,
  markIncluded,
  splitRequest,
  type BuildResult,
  type BuiltModule,
  type Read,
  type View,
} from '../../variants';
import type { Loaded } from './load';

export type WrittenFile = Pick<OutputFile, 'path' | 'contents'>;

export interface Finished {
  metafile: Metafile;
  files: WrittenFile[];
  /** Where the metafile's paths start. */
  root: string;
  outputFolder: string;
  /** By file: what esbuild was given for it. With no `contents`, it read the disk. */
  loaded: ReadonlyMap<string, Loaded>;
}

/** A build of esbuild's, as the audit takes it. */
export function describeBuild(
  { metafile, files, root, outputFolder, loaded }: Finished,
  view: View,
): BuildResult {
  const fileOf = (input: string): string | undefined => {
    // A module of another namespace is `name:path`, and import attributes follow the path.
    const file = path.resolve(root, splitRequest(input.replace(/^[\w-]{2,}:| with \{.*/g, '')).name);
    return loaded.has(file) || view.disk.isFile(file) ? file : undefined;
  };
  const importers = lazy(() => {
    const all = new Map<string, string[]>();
    for (const [input, { imports }] of Object.entries(metafile.inputs))
      for (const one of imports) getOrCreate(all, one.path, () => []).push(input);
    return all;
  });
  const importersOf = (input: string): string[] => importers().get(input) ?? [];
  const nameOf = (input: string): string | undefined => {
    const file = fileOf(input);
    return file && view.nameOf(file);
  };
  const inputsOf = new Map(
    Object.entries(metafile.outputs).map(([name, { inputs }]) => [
      path.resolve(root, name),
      Object.keys(inputs).filter((input) => inputs[input]!.bytesInOutput > 0),
    ]),
  );
  const shipped = new Set([...inputsOf.values()].flat());
  const outputOf = (input: string): Buffer =>
    Buffer.concat(files.flatMap((file) => (inputsOf.get(file.path)?.includes(input) ? [file.contents] : [])));

  const modules = new Map<string, BuiltModule>();
  for (const input of Object.keys(metafile.inputs)) {
    const file = fileOf(input);
    const load = file === undefined ? undefined : loaded.get(file);
    modules.set(input, {
      file,
      // What an earlier plugin loaded is seen only in the output.
      content: lazy(() => (!load ? outputOf(input) : Buffer.from(load.contents ?? fs.readFileSync(file!)))),
      isShipped: shipped.has(input),
      tool: load ? load.pluginName : 'a plugin that is listed before variant()',
      isUnserved: !load || load.pluginName !== undefined,
      reads: load?.pluginName ? declaredReads(load, file!) : undefined,
      explain: () => [describeChain(input, importersOf, nameOf)],
      importers: () => importersOf(input).flatMap((one) => modules.get(one) ?? []),
    });
  }
  const output = files.map(({ path: file, contents }) => ({
    name: path.relative(outputFolder, file),
    content: () => Buffer.from(contents.buffer, contents.byteOffset, contents.length),
    modules: () => (inputsOf.get(file) ?? []).flatMap((input) => modules.get(input) ?? []),
  }));
  return { modules: [...modules.values()], output, mayInlineConstants: true };
}

/** What a plugin says that it read, beyond what it was served. */
const declaredReads = ({ pluginName, watchFiles = [], served }: Loaded, own: string): Read[] =>
  markIncluded(
    watchFiles
      .filter((file) => file !== own && !served?.has(file))
      .map((file) => ({ file, tool: pluginName! })),
    own,
    isStylesheet(own),
  );
