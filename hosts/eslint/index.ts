import type { Linter } from 'eslint';
import { fingerprintOf } from '../../shared/files/fingerprint';
import { validateOptions } from '../../shared/options/validateOptions';
import { TREES_FOLDER } from '../../variants';
import { folderOfCaller } from '../folderOfCaller';
import type { LintedFile } from './lintedFile';
import { ANY_VARIANT } from './messages';
import { createProcessor, PLAIN } from './processor';
import { createRules, PLUGIN_NAME } from './rules';
import { schema, type EslintOptions } from './schema';
import { VariantSet } from './variantSet';
import { vueProcessor } from './vue';

export type { EslintOptions };

/** Lints each file as each variant of a `variants.config.js` has it. Goes last in a flat config. */
export function variant(options: EslintOptions = {}): Linter.Config[] {
  const { anyVariant = ANY_VARIANT, processors = {}, ...choice } = validateOptions(schema, options);
  const variants = new VariantSet(choice, folderOfCaller(/^eslint\.config\./));
  const underway = new Map<string, LintedFile>();
  const rules = createRules(underway);
  // `--cache` knows a processor by its version, so that holds this key.
  const key = variants.key();
  const plugins = { [PLUGIN_NAME]: { meta: { name: PLUGIN_NAME }, rules } };
  const inners = { '**/*.{js,cjs,mjs,jsx,ts,cts,mts,tsx}': PLAIN, '**/*.vue': vueProcessor, ...processors };

  return [
    { name: `${PLUGIN_NAME}/trees`, ignores: [`**/${TREES_FOLDER}/`] },
    { name: `${PLUGIN_NAME}/plugin`, plugins },
    ...Object.entries(inners).map(([glob, inner]): Linter.Config => ({
      name: `${PLUGIN_NAME}/${glob}`,
      // With `files`, ESLint would begin to lint files that the user's own config leaves alone.
      ignores: ['**/*', `!${glob}`],
      processor: {
        ...createProcessor({ variants, underway, inner, anyVariant: new Set(anyVariant) }),
        meta: {
          name: PLUGIN_NAME,
          version: fingerprintOf([key, anyVariant, inner.meta?.name, inner.meta?.version]),
        },
      },
      rules: Object.fromEntries(Object.keys(rules).map((name) => [`${PLUGIN_NAME}/${name}`, 'error'])),
    })),
  ];
}
