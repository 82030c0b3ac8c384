import { Draft } from '../../shared/steps/draft';
import { withoutOverlaps } from '../../shared/text/edits';
import type { Source } from '../../shared/steps/job';
import type { LoaderDefinition } from '../../shared/steps/step';
import { wideEncoding } from '../../shared/text/encoding';
import { compileInjections, type CompiledInjection } from './compileInjections';
import { declareVariable } from './declareVariable';
import { replacePlaceholders } from './replacePlaceholders';
import { schema, type FilenameInjectorOptions } from './schema';

export const filenameInjector: LoaderDefinition<FilenameInjectorOptions, CompiledInjection[]> = {
  schema,
  role: 'inject',
  prepare: compileInjections,
  concerns: mayMention,
  transform(source, injections, job) {
    job.dependsOn('options');
    const draft = new Draft(source, job);
    const { text } = draft;
    // All are found in the text as it came, so that one's value is never taken for another's name.
    const edits = injections.flatMap((injection) => {
      const mentions = injection.findMentions(text);
      if (mentions.length === 0) return [];
      const valueAt = injection.valuesFor(job, source.content);
      return injection.mode === 'declare'
        ? declareVariable(text, mentions, injection.name, valueAt, job)
        : replacePlaceholders(text, mentions, injection, valueAt, job);
    });
    draft.edit(withoutOverlaps(edits));
    return draft.finish();
  },
};

function mayMention(content: Source['content'], injections: CompiledInjection[]): boolean {
  const isWide = typeof content !== 'string' && wideEncoding(content) !== undefined;
  return isWide || injections.some(({ name }) => content.includes(name));
}
