import fs from 'node:fs/promises';
import path from 'node:path';
import { messageOf, VariantError } from '../../shared/errors';
import { withProgress } from '../terminal';

/** `name` is the path from the top of the tree. */
export type PlannedFile = { name: string } & (
  { mode: number; content: Buffer | string } | { mode: number; copyOf: string } | { linkTo: string }
);

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Writes all files to a new or empty folder, or else leaves it as it was. */
export async function writeTree(files: PlannedFile[], out: string): Promise<void> {
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort(new Error('interrupted'));
  for (const signal of SIGNALS) process.on(signal, interrupt);
  const firstCreated = await fs.mkdir(out, { recursive: true });
  try {
    for (const file of withProgress('Writing', files)) {
      await write(file, path.join(out, file.name));
      interruption.signal.throwIfAborted();
    }
  } catch (error) {
    const topNames = new Set(files.map(({ name }) => path.join(out, name.split('/')[0]!)));
    for (const created of firstCreated ? [firstCreated] : topNames)
      await fs.rm(created, { recursive: true, force: true });
    throw new VariantError(`The export failed (${messageOf(error)}), and what it had written is removed.`);
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

async function write(file: PlannedFile, destination: string): Promise<void> {
  await fs.mkdir(path.dirname(destination), { recursive: true });
  if ('linkTo' in file) return fs.symlink(file.linkTo, destination);
  if ('copyOf' in file) await fs.copyFile(file.copyOf, destination);
  else await fs.writeFile(destination, file.content);
  await fs.chmod(destination, file.mode);
}
