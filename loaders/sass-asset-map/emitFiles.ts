import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { createMatcher, globFromRoot, type Matcher } from '../../shared/files/globs';
import type { Job } from '../../shared/steps/job';
import { micromatch } from '../../shared/libraries';
import { relativePath } from '../../shared/files/paths';
import { expandTemplate } from '../../shared/files/template';
import type { Entry } from './manifestEntries';

export interface FileSet {
  globs: readonly string[];
  root: string;
  filename: string;
}

const outsideToUnderscore = (value: string): string => value.replace(/(?<=^|\/)\.\.(?=\/)/g, '_');
const toUrl = (value: string): string => outsideToUnderscore(value).replace(/[%?#\\]/g, encodeURIComponent);

/** Emits the files that the globs match and `isKept` wants. Their names are their paths from the root. */
export function emitFiles({ globs, root, filename }: FileSet, isKept: Matcher, job: Job): Entry[] {
  const owners = new Map<string, { name: string; content: Buffer }>();
  return findFiles(globs, root, job).flatMap((file): Entry[] => {
    const name = relativePath(root, file);
    if (!isKept(name)) return [];
    const content = job.files.readSync(file);
    const expand = (encode: (value: string) => string): string =>
      expandTemplate(filename, { file, root, content, encode });

    const output = expand(outsideToUnderscore);
    const owner = owners.get(output);
    if (owner && !owner.content.equals(content)) {
      throw new VariantError(
        `${owner.name} and ${name} would both be emitted as ${output}. Put [path] or [contenthash] in filename.`,
      );
    }
    owners.set(output, { name, content });
    job.emitFile(output, content, file);
    return [[name, expand(toUrl)]];
  });
}

function findFiles(globs: readonly string[], root: string, job: Job): string[] {
  const isWanted = createMatcher(globs, root);
  const found = globs
    .filter((glob) => !glob.startsWith('!'))
    .flatMap((glob) => {
      const { base } = micromatch().scan(globFromRoot(glob, root), { unescape: true });
      const files = job.files.list(path.resolve(root, base)).filter(createMatcher(glob, root));
      if (files.length === 0)
        job.warn(new VariantError(`files: "${glob}" matches no file. Check it and context.`));
      return files;
    });
  return [...new Set(found)].filter(isWanted);
}
