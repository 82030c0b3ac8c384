// `--collect`: a folder of the tree is copied into the project.
import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { displayPath, isWithin } from '../../shared/files/paths';
import {
  requireWritableFolder,
  writeFolder,
  type FolderOptions,
  type NamedContent,
} from '../../shared/write';
import { collectRecordOf, folderNameOf, isSourceName, type WorkingTree } from '../../variants';
import type { Project } from '../project';
import { count } from '../terminal';
import type { Output } from './output';

function targetOf(root: string, given: string, variant: string): [folder: string, options: FolderOptions] {
  const folder = path.resolve(root, given);
  if (
    folder === root ||
    !isWithin(root, folder) ||
    !path.relative(root, folder).split(path.sep).every(isSourceName)
  )
    throw new VariantError(
      `--collect takes the folder that the command builds into, such as dist, and not "${given}".`,
    );
  const target = path.join(folder, folderNameOf(variant));
  const remedy = '--collect replaces only what it put there itself. Move or delete the folder.';
  return [target, { record: collectRecordOf(root, target), remedy }];
}

/** So that no build is spent on what cannot be collected. */
export function requireCollectable({ root }: { root: string }, given: string, variant: string): void {
  requireWritableFolder(...targetOf(root, given, variant));
}

/** Such as a build that was made without `run`, which would be deployed with the folder. */
export function noteOtherFiles({ root, catalog }: Project, given: string, output: Output): void {
  const folder = path.resolve(root, given);
  const own = new Set(catalog.names.map(folderNameOf));
  const names = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
  const other = names.find((name) => !own.has(name) && !name.startsWith('.'));
  if (other !== undefined)
    output.note(
      `${displayPath(folder)} also holds ${other}, which is no variant's folder. If it is left from another build, delete it before you deploy.`,
    );
}

/** Gives a phrase for the closing table. */
export async function collectFrom(tree: WorkingTree, given: string, output: Output): Promise<string> {
  const { project, view } = tree.sources;
  const built = tree.placeOf(path.resolve(project.root, given));
  if (tree.isMixed)
    throw new VariantError(
      `The settings of ${view.name} changed during the build, so nothing is collected. Run it again.`,
    );
  if (!fs.statSync(built, { throwIfNoEntry: false })?.isDirectory())
    throw new VariantError(
      `The command wrote no folder ${displayPath(built)}. Give --collect the folder that it builds into.`,
    );
  const [target, options] = targetOf(project.root, given, view.name);
  const files = contentsOf(built, built);
  await writeFolder(target, files, options);
  output.note(`Collected ${count(files.length, 'file')} in ${displayPath(target)}.`);
  return displayPath(target);
}

const contentsOf = (folder: string, top: string): NamedContent[] =>
  fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry): NamedContent[] => {
    const file = path.join(folder, entry.name);
    const name = path.relative(top, file);
    if (entry.isDirectory()) return contentsOf(file, top);
    if (!entry.isSymbolicLink()) return entry.isFile() ? [{ name, copyOf: file }] : [];
    const target = path.resolve(folder, fs.readlinkSync(file));
    return [{ name, linkTo: isWithin(top, target) ? path.relative(folder, target) || '.' : target }];
  });
