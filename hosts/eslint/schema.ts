import type { Linter } from 'eslint';
import * as is from '../../shared/options/schemaBuilder';
import { schema as usual, type VariantOptions } from '../../variants';

export interface EslintOptions extends Omit<VariantOptions, 'report'> {
  /** Rules whose message needs only one variant. Default: those for undefined and redeclared names. */
  anyVariant?: string[];
  /** Other plugins' processors, by a glob of their files. eslint-plugin-vue's is found without it. */
  processors?: Record<string, Linter.Processor>;
}

const { config, variant, context } = usual.properties!;

const processor: is.Schema<Linter.Processor> = { type: 'object', required: ['preprocess', 'postprocess'] };

const own = is.object<Pick<EslintOptions, 'anyVariant' | 'processors'>>({
  anyVariant: [is.list(is.nonEmptyString), 'Rules whose message needs only one variant.'],
  processors: [is.record(processor), "Other plugins' processors, by a glob of their files."],
});

export const schema = is.optionsSchema('eslint', 'eslint', {
  ...own,
  properties: { config, variant, context, ...own.properties },
} as is.Schema<EslintOptions>);
