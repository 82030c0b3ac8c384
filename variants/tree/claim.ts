// One run at a time has a variant's tree. Each writes a claim, and then looks for those of others.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { isRunning } from '../../shared/write';
import { unlessAbsent } from '../files/disk';
import { hideFromGit, stateOf, treesOf } from './places';

interface Claimant {
  machine: string;
  pid: number;
  /** Tells it from a later process that has its number. */
  started?: string;
  command: string;
}

export interface Claim {
  /** An earlier run on this machine ended without giving the tree back, so its command may still run. */
  followsKilledRun: boolean;
  release(): void;
}

/** A run in another container shows that it lives by touching its claim. */
const TOUCH_MS = 5000;
const ATTEMPTS = 4;

export async function claimTree(root: string, variant: string, command: string): Promise<Claim> {
  const trees = treesOf(root);
  hideFromGit(trees);
  const own: Claimant = { machine: os.hostname(), pid: process.pid, started: startOf(process.pid), command };
  const folder = path.join(trees.path, stateOf(variant, 'claims'));
  const ownFile = path.join(folder, `${process.pid}-${Math.random().toString(36).slice(2)}.json`);
  let followsKilledRun = false;

  for (let attempt = 1; ; attempt++) {
    trees.write(ownFile, { content: JSON.stringify(own) });
    const files = fs.readdirSync(folder).map((name) => path.join(folder, name));
    const rivals = files.flatMap((file) => {
      if (file === ownFile || !file.endsWith('.json')) return [];
      const other = readClaim(file);
      if (other && isAlive(other, file)) return { ...other, file };
      followsKilledRun ||= other?.machine === own.machine && fs.existsSync(file);
      trees.remove(file);
      return [];
    });
    if (rivals.length === 0) break;
    trees.remove(ownFile);
    const { command: theirs, pid, file } = rivals[0]!;
    if (attempt === ATTEMPTS)
      throw new VariantError(
        `The tree of ${variant} is in use by "${theirs}" (process ${pid}). Stop that first. If it has ended, delete ${displayPath(file)}.`,
      );
    // Two that start together both step back, for different times.
    await setTimeout(Math.random() * 60);
  }

  const touch = (): void => void unlessAbsent(() => trees.setTime(ownFile, new Date()));
  const timer = setInterval(touch, TOUCH_MS).unref();
  return {
    followsKilledRun,
    release() {
      clearInterval(timer);
      trees.remove(ownFile);
    },
  };
}

function readClaim(file: string): Claimant | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8')) as Claimant;
  } catch {
    return undefined;
  }
}

function isAlive({ machine, pid, started }: Claimant, file: string): boolean {
  if (machine !== os.hostname())
    return Date.now() - (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < 4 * TOUCH_MS;
  if (started !== undefined) return startOf(pid) === started;
  return isRunning(pid);
}

/** Linux alone tells it cheaply. Undefined too for a process that has ended, even if its parent has not yet noticed. */
function startOf(pid: number): string | undefined {
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return state === 'Z' ? undefined : fields[18];
  } catch {
    return undefined;
  }
}
