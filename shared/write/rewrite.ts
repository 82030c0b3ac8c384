import fs from 'node:fs';
import { messageOf, VariantError } from '../errors';
import { displayPath } from '../files/paths';
import { commit, realPathOf, stage } from './content';
import { withSignalsHeld } from './signals';
import { removeTemporary } from './temporary';

export interface Rewrite {
  path: string;
  /** What the change was worked out from. Undefined for a file that must not exist yet. */
  before: Uint8Array | string | undefined;
  after: Uint8Array | string;
}

/**
 * Changes the user's own files, for a command whose purpose that is: all of them, or none. Modes and links stay.
 * Only SIGKILL or a power cut can stop it between two files, and then each file is wholly old or wholly new.
 */
export function rewriteFiles(rewrites: readonly Rewrite[]): Promise<void> {
  return withSignalsHeld(async (checkpoint) => {
    const steps: { file: string; next: string; previous?: string }[] = [];
    let done = 0;
    try {
      for (const { path, before, after } of rewrites) {
        const file = realPathOf(path);
        const stats = fs.statSync(file, { throwIfNoEntry: false });
        const step: (typeof steps)[number] = {
          file,
          next: stage(file, { content: after, mode: stats?.mode }),
        };
        steps.push(step);
        // Written now, as a full disk would have no room for it later.
        if (before !== undefined) step.previous = stage(file, { content: before, mode: stats?.mode });
        // Root, as in a container, would otherwise take the user's files over.
        if (stats && process.getuid?.() === 0)
          for (const staged of [step.next, step.previous])
            if (staged) fs.chownSync(staged, stats.uid, stats.gid);
      }
      await checkpoint();
      rewrites.forEach(requireUnchanged);
      for (const { file, next } of steps) {
        commit(next, file);
        done++;
      }
    } catch (error) {
      for (const { file, previous } of steps.slice(0, done)) {
        if (previous) commit(previous, file);
        else fs.rmSync(file);
      }
      throw error instanceof VariantError
        ? error
        : new VariantError(`Writing failed (${messageOf(error)}), and no file was changed.`);
    } finally {
      for (const { next, previous } of steps)
        for (const staged of [next, previous]) if (staged) removeTemporary(staged);
    }
  });
}

function requireUnchanged({ path, before }: Rewrite): void {
  const now = fs.existsSync(path) ? fs.readFileSync(path) : undefined;
  if (before === undefined ? now === undefined : now?.equals(Buffer.from(before))) return;
  throw new VariantError(
    'This file changed while the command ran, so no file was changed. Run it again.',
  ).inFile(displayPath(path));
}
