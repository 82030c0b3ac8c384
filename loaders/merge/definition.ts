import { VariantError } from '../../shared/errors';
import { nameOfSource, type LoaderDefinition } from '../../shared/steps/step';
import { decodeText, requireUnicode } from '../../shared/text/encoding';
import { JsonText } from './jsonText';
import { mergeJson } from './mergeJson';
import { schema, type MergeOptions } from './schema';

export const merge: LoaderDefinition<MergeOptions, MergeOptions['plan']> = {
  schema,
  prepare: ({ plan }) => plan,
  transform(source, plan, job) {
    job.dependsOn('options');
    const { beneath, ...rules } = plan(job);
    if (beneath.length === 0) return source;
    const names = beneath.map((layer) => nameOfSource(layer, job)!);
    try {
      const layers = [source, ...beneath]
        .map((layer) => new JsonText(requireUnicode(decodeText(layer.content)), nameOfSource(layer, job)))
        .reverse();
      const { text } = layers.reduce(
        (lower, upper) =>
          new JsonText(
            mergeJson(lower, upper, rules, (warning) => job.warn(warning)),
            lower.name,
          ),
      );
      job.note({ kind: 'merge', beneath: names });
      // Dropped blocks have left lines of spaces. No map: it would carry the values that were overridden.
      return { content: text.replace(/^[ \t]+\r?\n/gm, ''), origin: source.origin };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new VariantError(
        `This file, or ${names.join(' or ')}, is nested too deeply to merge. Leave it out of merge.`,
      );
    }
  },
};
