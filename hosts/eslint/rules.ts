import type { Rule } from 'eslint';
import type { LintedFile } from './lintedFile';

export const PLUGIN_NAME = 'variant-loaders';
export const FORBIDDEN_IMPORT = `${PLUGIN_NAME}/no-forbidden-import`;

export function createRules(underway: Map<string, LintedFile>): Record<string, Rule.RuleModule> {
  return {
    'no-forbidden-import': {
      meta: { type: 'problem', schema: [], messages: { value: '{{text}}', type: '{{text}}' } },
      create: (context) => ({
        Program(): void {
          const file = underway.get(context.filename);
          const { sourceCode } = context;
          const views = file?.texts.find(({ text }) => text === sourceCode.text)?.views ?? [];
          for (const one of file?.forbiddenImports() ?? []) {
            if (!one.views.some((view) => views.includes(view))) continue;
            context.report({
              loc: { start: sourceCode.getLocFromIndex(one.start), end: sourceCode.getLocFromIndex(one.end) },
              messageId: one.isTypeOnly ? 'type' : 'value',
              data: { text: one.message + file!.label(one.views) },
            });
          }
        },
      }),
    },

    // It never reports. Without it, a file's importers would see whichever of its texts was linted last.
    'restore-types': {
      meta: { type: 'problem', schema: [] },
      create({ filename, sourceCode, languageOptions }) {
        const file = underway.get(filename);
        const { parser, parserOptions } = languageOptions;
        const hasTypes = Boolean((sourceCode.parserServices as { program?: unknown } | undefined)?.program);
        if (!file || !hasTypes || sourceCode.text === file.source || !parser || !('parseForESLint' in parser))
          return {};
        file.restore = () => {
          try {
            parser.parseForESLint(file.source, { ...parserOptions, filePath: filename });
          } catch {
            // All branches together need not parse. TypeScript has taken the text by then.
          }
        };
        return {};
      },
    },
  };
}
