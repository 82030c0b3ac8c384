// Everything is first written under a temporary name, which tells whose it is. So a later run can clear up after a killed one.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const NAME = /^\.variant-loaders-(\w*)-(\d+)-\w+\.tmp$/;
const DAY = 24 * 60 * 60 * 1000;
/** Containers may share a folder, and each numbers its own processes. */
const MACHINE = os.hostname().replace(/\W/g, '').slice(-24);

/** For a file's or a folder's own name. */
export const isTemporary = (name: string): boolean => NAME.test(name);

export const temporaryIn = (folder: string): string =>
  path.join(folder, `.variant-loaders-${MACHINE}-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);

/** The temporary files and folders whose process has ended. */
export function leftoversIn(folder: string): string[] {
  return fs.readdirSync(folder).flatMap((name) => {
    const [, machine, pid] = NAME.exec(name) ?? [];
    if (pid === undefined) return [];
    const file = path.join(folder, name);
    const age = Date.now() - (fs.lstatSync(file, { throwIfNoEntry: false })?.ctimeMs ?? Infinity);
    return age > DAY || (machine === MACHINE && !isRunning(Number(pid))) ? file : [];
  });
}

const swept = new Set<string>();

/** Once for each folder, as listing it for every file would take quadratic time. */
export function removeLeftovers(folder: string): void {
  if (swept.has(folder)) return;
  swept.add(folder);
  for (const file of leftoversIn(folder)) removeTemporary(file);
}

/** One that cannot be removed is in nobody's way. */
export function removeTemporary(file: string): void {
  try {
    // A folder's .gitignore goes last, so that what a kill leaves is still ignored.
    if (fs.lstatSync(file).isDirectory())
      for (const name of fs.readdirSync(file))
        if (name !== '.gitignore') fs.rmSync(path.join(file, name), { recursive: true, force: true });
    fs.rmSync(file, { recursive: true, force: true });
  } catch {
    return;
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
