import { createRequire } from 'node:module';
import type { ESLint, Linter } from 'eslint';
import { VariantError } from '../../shared/errors';

const NOT_FOUND =
  "eslint-plugin-vue cannot be found from this file. Pass its processor: variant({ processors: { '**/*.vue': pluginVue.processors.vue } }).";

/** A file has one processor, so ours does the work of eslint-plugin-vue's, which applies comments in templates. */
export const vueProcessor: Linter.Processor = {
  supportsAutofix: true,
  preprocess: (text) => [text],
  postprocess(lists, file) {
    const messages = lists.flat();
    if (!messages.some(({ ruleId }) => ruleId === 'vue/comment-directive')) return messages;
    const load = createRequire(file);
    try {
      load.resolve('eslint-plugin-vue');
    } catch {
      throw new VariantError(NOT_FOUND).inFile(file);
    }
    const { processors } = load('eslint-plugin-vue') as ESLint.Plugin;
    return (processors!.vue as Linter.Processor).postprocess!(lists, file);
  },
};
