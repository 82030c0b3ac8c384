import { spawnSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';

/** Undefined if git is not installed, or has no answer. */
function askGit(folder: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync('git', args, { cwd: folder, encoding: 'utf8', maxBuffer: Infinity });
  return status === 0 ? stdout : undefined;
}

/** Only git can read its config, with all its levels, includes and environment variables. */
export function personalIgnoreFile(top: string): string | undefined {
  const named = askGit(top, 'config', '--path', '--get', 'core.excludesFile')?.replace(/\r?\n$/, '');
  if (named !== undefined) return named === '' ? undefined : path.resolve(top, named);
  return path.join(process.env.XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'git/ignore');
}

/** A linked worktree or a submodule keeps it elsewhere than in `.git`. */
export function repositoryIgnoreFile(top: string): string | undefined {
  const named = askGit(top, 'rev-parse', '--git-path', 'info/exclude')?.trimEnd();
  return named && path.resolve(top, named);
}

export const trackedFiles = (folder: string): string[] =>
  (askGit(folder, 'ls-files', '-z')?.split('\0') ?? []).map((name) => path.join(folder, name));
