// Small files for a host that takes only paths.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { digestOf } from '../../shared/files/fingerprint';
import { isRecord } from '../../shared/objects';
import { OwnFolder } from '../../shared/write';

/** Writes a file that is named by its content, and gives its path. */
export function writeGenerated(root: string, extension: string, content: string | Buffer): string {
  const name = Buffer.from(digestOf(content), 'base64').toString('hex', 0, 10) + extension;
  const writeIn = (folder: string): string =>
    fs.existsSync(path.join(folder, name))
      ? path.join(folder, name)
      : new OwnFolder(folder).write(name, { content });
  try {
    return writeIn(path.join(root, 'node_modules/.cache/variant-loaders'));
  } catch (error) {
    if (!isRecord(error) || !('syscall' in error)) throw error;
    // The project is read-only. Under this name, no tool takes the files for sources.
    return writeIn(path.join(privateFolder(), 'node_modules'));
  }
}

/** The files are run, so no other user may be able to put one there. */
function privateFolder(): string {
  const user = process.getuid?.();
  const folder = path.join(fs.realpathSync(os.tmpdir()), `variant-loaders-user-${user ?? 'files'}`);
  new OwnFolder(folder).makeFolder('.', 0o700);
  const stats = fs.lstatSync(folder);
  if (user === undefined || (stats.isDirectory() && stats.uid === user && (stats.mode & 0o022) === 0))
    return folder;
  throw new VariantError(
    `The project is read-only, and ${folder} is open to another user. Remove it, or set TMPDIR.`,
  );
}
