import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { lazy } from '../../shared/libraries';

export const runGit = (cwd: string, args: string[]): SpawnSyncReturns<Buffer> =>
  spawnSync('git', ['--literal-pathspecs', '--no-optional-locks', ...args], { cwd, maxBuffer: Infinity });

/** Undefined if git is not installed, or has no answer. */
export function askGit(cwd: string, ...args: string[]): Buffer | undefined {
  const { status, stdout } = runGit(cwd, args);
  return status === 0 ? stdout : undefined;
}

/** What git knows of a repository. Each question is asked once. Without git there are no answers, and no error. */
export class Repository {
  /** Those that only git can find. */
  readonly ignoreFiles = lazy(() =>
    [this.personalIgnoreFile(), this.linkedIgnoreFile()].filter((file) => file !== undefined),
  );
  readonly trackedFiles = lazy(() =>
    (this.ask('ls-files', '-z', '--recurse-submodules')?.split('\0') ?? []).map((name) =>
      path.join(this.top, name),
    ),
  );

  constructor(private readonly top: string) {}

  /** Only git can read its config, with all its levels, includes and environment variables. */
  private personalIgnoreFile(): string | undefined {
    const named = this.ask('config', '--path', '--get', 'core.excludesFile')?.replace(/\r?\n$/, '');
    if (named !== undefined) return named === '' ? undefined : path.resolve(this.top, named);
    return path.join(process.env.XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'git/ignore');
  }

  /** A linked worktree or a submodule keeps `info/exclude` elsewhere than in `.git`. */
  private linkedIgnoreFile(): string | undefined {
    if (!fs.statSync(path.join(this.top, '.git'), { throwIfNoEntry: false })?.isFile()) return undefined;
    const named = this.ask('rev-parse', '--git-path', 'info/exclude')?.trimEnd();
    return named ? path.resolve(this.top, named) : undefined;
  }

  private ask(...args: string[]): string | undefined {
    return askGit(this.top, ...args)?.toString();
  }
}
