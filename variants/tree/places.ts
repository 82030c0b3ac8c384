// What `.variants` holds, beside each variant's tree. No variant's folder starts with a dot.
import fs from 'node:fs';
import path from 'node:path';
import { relativePath } from '../../shared/files/paths';
import { OwnFolder } from '../../shared/write';
import { unlessAbsent } from '../files/disk';
import { TREES_FOLDER } from '../files/listFiles';

const COLLECTED = '.state/collected';

export const treesOf = (root: string): OwnFolder => new OwnFolder(path.join(root, TREES_FOLDER));

/** A variant may have any name, and a folder may not. */
export const folderNameOf = (variant: string): string =>
  variant.replace(
    /^\.|^n(?=ode_modules$)|[%<>:"/\\|?*]|[^ -\uffff]/g,
    (character) => `%${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  ) || '%';

export const stateOf = (variant: string, part: string): string =>
  `.state/trees/${folderNameOf(variant)}/${part}`;

export const savedOf = (variant: string): string => `.saved/${folderNameOf(variant)}`;

/** With `*`, a tool that runs in a tree and reads this file would take each of the tree's files for ignored. */
export function hideFromGit(trees: OwnFolder): void {
  if (!fs.existsSync(path.join(trees.path, '.gitignore'))) trees.write('.gitignore', { content: '/*\n' });
}

/** The file that remembers what `--collect` put into a folder. */
export const collectRecordOf = (root: string, folder: string): string =>
  path.join(root, TREES_FOLDER, COLLECTED, encodeURIComponent(relativePath(root, folder)));

export const collectedFolders = (root: string): string[] =>
  (unlessAbsent(() => fs.readdirSync(path.join(root, TREES_FOLDER, COLLECTED))) ?? []).map((name) =>
    path.join(root, decodeURIComponent(name)),
  );
