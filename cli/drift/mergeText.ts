import os from 'node:os';
import path from 'node:path';
import { crypto } from '../../shared/libraries';
import { decodeText, encodeText, isBinary } from '../../shared/text/encoding';
import { OwnFolder } from '../../shared/write';
import { runGit } from '../../variants';
import { withLineEnds } from './content';

export interface Merged {
  content: Buffer;
  hasConflict: boolean;
}

/**
 * git's three-way merge, in the covering file's encoding and line ends, or else why there is none.
 * `sides` and `labels` are the covering file, the original as it was, and the original as it is.
 */
export function mergeText(sides: Buffer[], labels: string[]): Merged | string {
  if (sides.some(isBinary)) return 'It is not text';
  const decoded = sides.map((side) => decodeText(side));
  const own = decoded[0]!;
  const codePages = decoded.filter(({ encoding }) => encoding === 'legacy');
  const hasUnicode = decoded.some(({ encoding, text }) => encoding !== 'legacy' && /[^\0-\x7f]/.test(text));
  if (codePages.length > 0 && (hasUnicode || own.encoding !== 'legacy')) return 'Their encodings differ';
  const lineEnd = /\r\n?|\n/.exec(own.text)?.[0] ?? '\n';

  const scratch = new OwnFolder(path.join(os.tmpdir(), `variant-loaders-${crypto().randomUUID()}`));
  try {
    scratch.makeFolder('.', 0o700);
    const files = decoded.map(({ text }, index) =>
      scratch.write(String(index), { content: index === 0 ? text : withLineEnds(text, lineEnd) }),
    );
    const named = labels.flatMap((label) => ['-L', label]);
    const { status, stdout, stderr } = runGit(scratch.path, ['merge-file', '--stdout', ...named, ...files]);
    // Up to 127, the status is the number of conflicts.
    if (status === null || status > 127) return `git merge-file failed (${String(stderr).trim()})`;
    return { content: encodeText({ ...own, text: stdout.toString() }), hasConflict: status > 0 };
  } finally {
    scratch.remove('.');
  }
}
