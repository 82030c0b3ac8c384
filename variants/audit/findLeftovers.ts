import nodeFs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { Files, type FileSystem } from '../../shared/files/files';
import { isWithin, relativePath } from '../../shared/files/paths';
import type { View } from '../view';
import type { Diagnostic } from '../build/diagnostics';
import { findText } from './findText';

const NAMES_SHOWN = 3;

/** What lies in the output folder is deployed with the build, whichever build wrote it. */
export function findLeftovers(
  view: View,
  folder: string,
  written: Set<string>,
  fs: FileSystem = nodeFs,
): Diagnostic[] {
  const { files = [], text = [] } = view.variant.forbid ?? {};
  if (files.length + text.length === 0 || isWithin(folder, view.root)) return [];
  const disk = new Files(fs, view.root, () => {});
  const left = disk.list(folder).filter((file) => !written.has(file) && !path.basename(file).startsWith('.'));
  const remedy = "Empty the folder before each build (webpack's output.clean), or give each variant its own.";

  const errors = (text.length > 0 ? left : []).flatMap((file): Diagnostic[] => {
    const [found] = findText(disk.readSync(file), file, text);
    if (found === undefined) return [];
    const reason = `is left from an earlier build and holds ${JSON.stringify(found)}, which variant "${view.name}" forbids.`;
    return [
      {
        severity: 'error',
        code: 'forbidden-text',
        problem: new VariantError(`${reason} ${remedy}`).inFile(view.nameOf(file)),
      },
    ];
  });
  if (errors.length > 0 || left.length === 0) return errors;
  const names = left.slice(0, NAMES_SHOWN).map((file) => relativePath(folder, file));
  const more = left.length > names.length ? ` and ${left.length - names.length} more` : '';
  const reason = `holds files that this build of variant "${view.name}" does not write: ${names.join(', ')}${more}.`;
  return [
    {
      code: 'leftover-files',
      severity: 'warning',
      problem: new VariantError(`${reason} ${remedy}`).inFile(view.nameOf(folder)),
    },
  ];
}
