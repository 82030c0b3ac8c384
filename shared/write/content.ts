import fs from 'node:fs';
import path from 'node:path';
import { removeLeftovers, removeTemporary, temporaryIn } from './temporary';

/** Without `mode`, a copy has its original's, and other files have the usual one for a file or for a program. */
export type Content =
  | { content: Uint8Array | string; mode?: number; isProgram?: boolean }
  | { copyOf: string; mode?: number }
  | { linkTo: string; isFolder?: boolean };

/** Fails if the name is taken. */
export function create(file: string, what: Content): void {
  // Windows lets anyone make a junction, and only some users a link.
  if ('linkTo' in what) return fs.symlinkSync(what.linkTo, file, what.isFolder ? 'junction' : null);
  const { COPYFILE_EXCL, COPYFILE_FICLONE } = fs.constants;
  if ('copyOf' in what) fs.copyFileSync(what.copyOf, file, COPYFILE_EXCL | COPYFILE_FICLONE);
  else
    fs.writeFileSync(file, what.content, { flag: 'wx', mode: what.mode ?? (what.isProgram ? 0o777 : 0o666) });
  if (what.mode !== undefined) fs.chmodSync(file, what.mode);
}

/** Writes what is to become `file` beside it, and gives that path. */
export function stage(file: string, what: Content): string {
  const folder = path.dirname(file);
  fs.mkdirSync(folder, { recursive: true });
  removeLeftovers(folder);
  const staged = temporaryIn(folder);
  try {
    create(staged, what);
  } catch (error) {
    removeTemporary(staged);
    throw error;
  }
  return staged;
}

/** A reader sees the old file or the new one. A link is replaced, not followed. */
export function commit(staged: string, file: string): void {
  try {
    fs.renameSync(staged, file);
  } catch (error) {
    try {
      // A file that is mounted into a container can only be written in place.
      if ((error as NodeJS.ErrnoException).code !== 'EBUSY' || !fs.lstatSync(file).isFile()) throw error;
      fs.copyFileSync(staged, file);
    } finally {
      removeTemporary(staged);
    }
  }
}

/** Where a path leads, though its end may not exist yet. */
export function realPathOf(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if ((code !== 'ENOENT' && code !== 'ENOTDIR') || path.dirname(file) === file) throw error;
    return path.join(realPathOf(path.dirname(file)), path.basename(file));
  }
}

/** Removes `folder` and its parents below `top`, as far as they are empty. */
export function removeEmptyFolders(folder: string, top: string): void {
  try {
    for (let inner = folder; inner.length > top.length; inner = path.dirname(inner)) fs.rmdirSync(inner);
  } catch {
    return;
  }
}
