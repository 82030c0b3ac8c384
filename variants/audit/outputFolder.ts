// What lies in the output folder is deployed with the build, whoever wrote it.
import nodeFs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { Files, type FileSystem } from '../../shared/files/files';
import { isWithin, relativePath } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { asErrors, asWarnings, type Diagnostic } from '../build/diagnostics';
import { unlessAbsent } from '../files/disk';
import type { View } from '../view';
import type { OutputFile } from './buildResult';
import { findText } from './findText';

const NAMES_SHOWN = 3;

interface Look {
  /** When the build started. */
  since: number;
  fs?: FileSystem;
}

/** An output file in the project's own folder does not make all of that ship. */
const filesIn = (folder: string, { root }: View, fs: FileSystem): string[] =>
  isWithin(folder, root) ? [] : new Files(fs, root, () => {}).list(folder);

/** A copy may keep its source's `mtime`, but not its `ctime`. Undefined for a file system that has no times. */
const changeTimeOf = (file: string, fs: FileSystem): number | undefined =>
  unlessAbsent(() => fs.statSync(file))?.ctimeMs;

export function findLeftovers(
  view: View,
  folder: string,
  { written, since, fs = nodeFs }: Look & { written: Set<string> },
): Diagnostic[] {
  const { text = [] } = view.variant.forbid ?? {};
  if (!view.pipeline.mayForbid && text.length === 0) return [];
  const left = filesIn(folder, view, fs).filter(
    (file) => !written.has(file) && !path.basename(file).startsWith('.'),
  );
  const isOld = (file: string): boolean => (changeTimeOf(file, fs) ?? 0) <= since;
  const remedy =
    'Empty the folder before each build (output.clean in webpack, emptyOutDir in Vite), or give each variant its own.';

  const errors = (text.length > 0 ? left : []).flatMap((file) => {
    const [found] = findText(fs.readFileSync(file), file, text);
    if (found === undefined) return [];
    const holds = `holds ${JSON.stringify(found)}, which variant "${view.name}" forbids.`;
    const reason = isOld(file) ? `is left from an earlier build and ${holds} ${remedy}` : holds;
    return new VariantError(reason).inFile(view.nameOf(file));
  });
  const old = left.filter(isOld);
  if (errors.length > 0 || old.length === 0) return asErrors('forbidden-text', errors);
  const names = old.slice(0, NAMES_SHOWN).map((file) => relativePath(folder, file));
  const more = old.length > names.length ? ` and ${old.length - names.length} more` : '';
  const reason = `holds files that this build of variant "${view.name}" does not write: ${names.join(', ')}${more}.`;
  return asWarnings('leftover-files', new VariantError(`${reason} ${remedy}`).inFile(view.nameOf(folder)));
}

/** The files that plugins wrote past the bundler, and those of `audited` whose size they changed. */
export function listLateFiles(
  view: View,
  folder: string,
  audited: OutputFile[],
  { since, fs = nodeFs }: Look,
): OutputFile[] {
  const known = new Map(audited.map((file) => [path.resolve(folder, file.name.replace(/[?#].*/, '')), file]));
  return filesIn(folder, view, fs).flatMap((file) => {
    const stats = unlessAbsent(() => fs.statSync(file));
    if (!stats || stats.ctimeMs <= since) return [];
    const size = (stats.size as number | undefined) ?? fs.readFileSync(file).length;
    if (known.get(file)?.content().length === size) return [];
    return { name: relativePath(folder, file), content: lazy(() => fs.readFileSync(file)) };
  });
}
