// The processes of one tree's command. They are known by a variable that they inherit: a shell between us and a server
// passes no signal on, and a process group of their own would cut them off from the terminal.
import { spawnSync, type ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout } from 'node:timers/promises';

export const MARK = 'VARIANT_TREE';

const POLL_MS = 25;

export function signalProcessesIn(tree: string, signal: NodeJS.Signals, child?: ChildProcess): void {
  // Windows has no signals, and shows no other process's variables.
  if (process.platform === 'win32' && child) spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f']);
  for (const pid of new Set([...(child?.pid ? [child.pid] : []), ...processesIn(tree)])) {
    try {
      process.kill(pid, signal);
    } catch {
      // It has just ended.
    }
  }
}

/** Asks them to end, and then makes them. True if there were any. */
export async function stopProcessesIn(tree: string, { waitsFirst = false } = {}): Promise<boolean> {
  const haveEnded = async (ms: number): Promise<boolean> => {
    for (const end = Date.now() + ms; processesIn(tree).length > 0; await setTimeout(POLL_MS))
      if (Date.now() >= end) return false;
    return true;
  };
  if (await haveEnded(waitsFirst ? 500 : 0)) return false;
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    signalProcessesIn(tree, signal);
    if (await haveEnded(3000)) break;
  }
  return true;
}

function processesIn(tree: string): number[] {
  if (process.platform === 'win32') return [];
  const entry = `${MARK}=${tree}`;
  const pids = process.platform === 'linux' ? inProc(entry) : fromPs(entry);
  return pids.filter((pid) => pid !== process.pid);
}

const inProc = (entry: string): number[] =>
  fs.readdirSync('/proc').flatMap((name) => {
    try {
      const isOurs =
        /^\d+$/.test(name) &&
        `\0${fs.readFileSync(`/proc/${name}/environ`, 'utf8')}`.includes(`\0${entry}\0`);
      return isOurs ? Number(name) : [];
    } catch {
      // Another user's, or one that has ended.
      return [];
    }
  });

function fromPs(entry: string): number[] {
  const withVariables = process.platform === 'darwin' ? '-E' : '-e';
  const { stdout } = spawnSync('ps', ['-xww', withVariables, '-o', 'pid=,command='], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  return (stdout ?? '')
    .split('\n')
    .flatMap((line) => (`${line} `.includes(` ${entry} `) ? parseInt(line, 10) : []));
}
