import fs from 'node:fs';
import path from 'node:path';
import { relativePath } from './paths';

export const isDenied = (error: unknown): boolean => ['EACCES', 'EPERM'].includes(codeOf(error));

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException | undefined)?.code ?? '';

function errorOf(attempt: () => unknown): unknown {
  try {
    attempt();
    return undefined;
  } catch (error) {
    return error;
  }
}

/**
 * The cause and the remedy, if a dangling link, a loop of links or a folder that cannot be read is on the way to a path,
 * or is that path. Undefined for one that is sound, or simply missing.
 */
export function describeObstacle(file: string, root: string): string | undefined {
  let last = file;
  while (errorOf(() => fs.lstatSync(last)) && last !== path.dirname(last)) last = path.dirname(last);
  const name = relativePath(root, last);
  const error = errorOf(() => fs.statSync(last).isDirectory() && fs.readdirSync(last));
  if (!error) return undefined;
  if (isDenied(error)) return `${name} cannot be read (${codeOf(error)}). Correct its permissions.`;
  if (!fs.lstatSync(last).isSymbolicLink()) return undefined;
  const fault = codeOf(error) === 'ELOOP' ? 'and the links form a loop' : 'which does not exist';
  return `${name} is a link to ${fs.readlinkSync(last)}, ${fault}. Correct the link, or remove it.`;
}
