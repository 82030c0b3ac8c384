import fs from 'node:fs';
import { messageOf, VariantError } from '../errors';
import { displayPath } from '../files/paths';
import { commit, realPathOf, stage, type Content } from './content';
import { removeTemporary } from './temporary';

export interface OutputContent {
  path: string;
  /** Asked for once, so that large files need not be in memory together. */
  content(): Content;
}

/** The same for every name of one file: through a link, or in other letter case. */
function identityOf(file: string): string | undefined {
  try {
    const stats = fs.statSync(file, { bigint: true, throwIfNoEntry: false });
    // Some network disks give every file the number 0.
    return stats && (stats.ino ? `${stats.dev}:${stats.ino}` : realPathOf(file));
  } catch {
    return undefined;
  }
}

/** Throws if writing one of `targets` would replace one of `inputs`. */
export function requireNoInput(targets: Iterable<string>, inputs: Iterable<string>): void {
  const existing = new Set([...targets].map(identityOf));
  existing.delete(undefined);
  if (existing.size === 0) return;
  for (const input of inputs) {
    if (!existing.has(identityOf(input))) continue;
    throw new VariantError(
      'The output would replace this file, which the build reads. Choose an output folder that holds no source.',
    ).inFile(displayPath(input));
  }
}

/**
 * Writes files at paths that the user chose, among others that stay. None may be one of `inputs`. All are written
 * before the first takes its place, so a full disk leaves the earlier output as it was.
 */
export function writeOutput(files: readonly OutputContent[], inputs: Iterable<string>): void {
  requireNoInput(
    files.map(({ path }) => path),
    inputs,
  );
  const staged: [string, string][] = [];
  let current = '';
  try {
    for (const file of files) {
      current = file.path;
      const what = file.content();
      const existing = fs.statSync(file.path, { throwIfNoEntry: false });
      // A device or a pipe, such as /dev/null, must stay what it is. For a folder this throws.
      if (existing && !existing.isFile() && 'content' in what) fs.writeFileSync(file.path, what.content);
      else {
        const target = existing ? realPathOf(file.path) : file.path;
        // As when a file is written in place, it keeps its mode.
        const keepsMode = existing && 'content' in what && !what.isProgram;
        staged.push([stage(target, keepsMode ? { mode: existing.mode, ...what } : what), target]);
      }
    }
    for (const [temporary, target] of staged) commit(temporary, (current = target));
  } catch (error) {
    for (const [temporary] of staged) removeTemporary(temporary);
    if (error instanceof VariantError) throw error;
    throw new VariantError(`This file could not be written (${messageOf(error)}).`).inFile(
      displayPath(current),
    );
  }
}

/** Takes back files that this build wrote. One that is also among `inputs` stays, and so does a device. */
export function removeOutput(files: Iterable<string>, inputs: Iterable<string>): void {
  const kept = new Set([...inputs].map(identityOf));
  for (const file of files)
    if (fs.statSync(file, { throwIfNoEntry: false })?.isFile() && !kept.has(identityOf(file)))
      fs.rmSync(file);
}
