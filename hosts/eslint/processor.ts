import type { Linter } from 'eslint';
import { LintedFile } from './lintedFile';
import { joinMessages } from './messages';
import { suspendSingleRun } from './singleRun';
import { isBlock, type VariantSet } from './variantSet';

/** For a file that has no processor of its own. */
export const PLAIN: Linter.Processor = {
  preprocess: (text) => [text],
  postprocess: (lists) => lists.flat(),
  supportsAutofix: true,
};

interface Parts {
  variants: VariantSet;
  underway: Map<string, LintedFile>;
  /** It gets each text as if that were the file. */
  inner: Linter.Processor;
  anyVariant: Set<string>;
}

type Blocks = ReturnType<NonNullable<Linter.Processor['preprocess']>>;

export function createProcessor({ variants, underway, inner, anyVariant }: Parts): Linter.Processor {
  const states = new Map<string, { blocks: Blocks[]; resume?: () => void }>();
  return {
    supportsAutofix: inner.supportsAutofix,

    // Plain strings keep the file's path, which rules that need types go by.
    preprocess(raw, path) {
      if (isBlock(path, variants.views[0]!)) return [raw];
      variants.begin(path);
      const mark = raw.startsWith('\uFEFF') ? '\uFEFF' : '';
      const file = new LintedFile(raw.slice(mark.length), path, variants);
      const blocks = file.texts.map(({ text }) => inner.preprocess!(mark + text, path));
      underway.set(path, file);
      const isChanged = file.texts.some(({ text }) => text !== file.source);
      states.set(path, { blocks, resume: isChanged ? suspendSingleRun() : undefined });
      return blocks.flat();
    },

    postprocess(lists, path) {
      const [file, state] = [underway.get(path), states.get(path)];
      if (!file || !state) return lists.flat();
      const { blocks, resume } = state;
      underway.delete(path);
      states.delete(path);
      file.restore?.();
      resume?.();
      const rest = [...lists];
      const onlyFilters =
        blocks.length > 1 && blocks.every((own) => own.length === 1 && typeof own[0] === 'string');
      const messages = onlyFilters
        ? filterAtOnce(lists, inner, path)
        : blocks.map(({ length }) => inner.postprocess!(rest.splice(0, length), path));
      return joinMessages(file, messages, anyVariant);
    },
  };
}

const TEXT = Symbol('text');

type Tagged = Linter.LintMessage & { [TEXT]?: number };

/** eslint-plugin-svelte's processor collects a file's comments while it is linted, and forgets them at its first call. */
function filterAtOnce(lists: Linter.LintMessage[][], inner: Linter.Processor, path: string): Tagged[][] {
  const tagged = lists.flatMap((list, index) =>
    list.map((message): Tagged => ({ ...message, [TEXT]: index })),
  );
  const kept: Tagged[] = inner.postprocess!([tagged], path);
  return lists.map((_, index) =>
    kept.flatMap(({ [TEXT]: owner = index, ...message }) => (owner === index ? message : [])),
  );
}
