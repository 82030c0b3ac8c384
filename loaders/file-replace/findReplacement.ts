import path from 'node:path';
import { VariantError } from '../../shared/errors';
import type { Job, Source } from '../../shared/steps/job';
import { toList } from '../../shared/objects';
import { relativePath } from '../../shared/files/paths';
import { expandTemplate } from '../../shared/files/template';
import type { FileReplaceOptions } from './schema';

/** The file to use instead of `source`, if any. */
export function findReplacement(source: Source, options: FileReplaceOptions, job: Job): string | undefined {
  const { condition = 'if-replacement-exists' } = options;
  if (condition === false || condition === 'never') return undefined;

  const candidates = candidatesFor(source, options, job);
  const found = candidates.find((candidate) => candidate === job.file || job.files.exists(candidate));
  if (!found && candidates.length > 0 && condition !== 'if-replacement-exists') {
    const names = candidates.map((candidate) => relativePath(job.root, candidate)).join(' or ');
    throw new VariantError(
      `The replacement ${names} does not exist, and condition is ${String(condition)}. ` +
        "Create it, or use 'if-replacement-exists'.",
    );
  }
  const isWanted = condition !== 'if-source-is-empty' || isEmpty(source.content);
  return isWanted && found !== job.file ? found : undefined;
}

export function candidatesFor({ content }: Source, { replacement }: FileReplaceOptions, job: Job): string[] {
  const { file, root, query } = job;
  const templates = typeof replacement === 'function' ? ask(replacement, job) : toList(replacement);
  const candidates = templates.flatMap((template) => {
    const expanded = path.resolve(root, expandTemplate(template, { file, root, query, content }));
    // The brackets in an absolute path may belong to a real folder, such as `[name]`.
    return path.isAbsolute(template) ? [path.resolve(template), expanded] : expanded;
  });
  return [...new Set(candidates)];
}

function ask(replacement: (...args: [string, { context: string }]) => unknown, job: Job): readonly string[] {
  job.dependsOn('outside');
  const answer = toList(replacement(job.file, { context: path.dirname(job.file) }) || undefined);
  if (answer.every((item) => typeof item === 'string')) return answer;
  throw new VariantError(
    'The replacement function must return a path, a list of paths or nothing, and not a promise.',
  );
}

/** An editor may save an empty file as a byte order mark alone. */
const isEmpty = (content: Buffer | string): boolean =>
  content.length <= 3 && ['', 'efbbbf', 'fffe', 'feff'].includes(Buffer.from(content).toString('hex'));
