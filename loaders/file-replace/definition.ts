import { isUtf8 } from 'node:buffer';
import type { Job, Source } from '../../shared/steps/job';
import { limits } from '../../shared/limits';
import { toList } from '../../shared/objects';
import { relativePath } from '../../shared/files/paths';
import { mapEdits } from '../../shared/text/sourceMaps';
import type { LoaderDefinition } from '../../shared/steps/step';
import { findTemplateTypos } from '../../shared/files/template';
import { decodeText } from '../../shared/text/encoding';
import { findReplacement } from './findReplacement';
import { schema, type FileReplaceOptions } from './schema';

export const fileReplace: LoaderDefinition<FileReplaceOptions, FileReplaceOptions> = {
  schema,
  role: 'replace',
  prepare(options, setup) {
    const templates = typeof options.replacement === 'function' ? [] : toList(options.replacement);
    for (const typo of templates.flatMap(findTemplateTypos)) setup.warn(typo);
    const progress =
      options.progress ?? ['--progress', '--debug'].some((flag) => process.argv.includes(flag));
    return { ...options, progress };
  },
  transform(source, options, job) {
    // Finding no replacement depends on the options as much as finding one.
    job.dependsOn('options');
    const replacement = findReplacement(source, options, job);
    const name = replacement && relativePath(job.root, replacement);
    if (options.progress)
      job.log(`${relativePath(job.root, job.file)} ${name ? `is replaced by ${name}` : 'is kept'}`);
    if (!replacement || !name) return source;

    job.note({ kind: 'file', replacement: name });
    if (options.async === false) return sourceFrom(job.files.readSync(replacement), replacement, job);
    return job.files.read(replacement).then((content) => sourceFrom(content, replacement, job));
  },
};

/** Its map names the replacement, since that is the file to open for a line in a stack trace. */
function sourceFrom(content: Buffer, origin: string, job: Job): Source {
  const isMappable =
    job.sourceMap && !job.keepsEncoding() && content.length <= limits.fileBytes && isUtf8(content);
  return { content, origin, map: isMappable ? mapEdits(decodeText(content).text, [], origin) : undefined };
}
