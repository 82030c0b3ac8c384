import fs from 'node:fs';
import path from 'node:path';
import { askGit } from '../../variants';
import { hashOf } from './content';

/** What a file held when it had that hash, or else why git cannot tell. */
export function earlierContent(given: string, hash: string): Buffer | string {
  const file = fs.realpathSync(given);
  const ask = (...args: string[]): Buffer | undefined => askGit(path.dirname(file), ...args);
  const exact = ask('cat-file', 'blob', hash);
  if (exact) return exact;

  const isShallow = ask('rev-parse', '--is-shallow-repository')?.toString().trim();
  if (!isShallow) return 'git is not installed, or the original is in no repository';
  // The repository may hold other line ends, or name its content by another kind of hash.
  const log = ask('log', '--all', '-m', '--format=', '--raw', '--no-abbrev', '--', path.basename(file));
  const ids = Array.from((log ?? '').toString().matchAll(/^:\d+ \d+ \w+ (\w+)/gm), ([, id]) => id!);
  for (const id of new Set(ids)) {
    const content = ask('cat-file', 'blob', id);
    if (content && hashOf(content) === hash) return content;
  }
  return isShallow === 'true'
    ? 'this shallow clone lacks the accepted text ("git fetch --unshallow" gets it)'
    : 'the accepted text is in no commit of this repository';
}
