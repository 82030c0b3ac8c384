import { VariantError } from '../../shared/errors';
import type { NotesByFile } from '../report';
import type { Pipeline } from '../view/pipeline';

/** Strings and files that matched nothing. ModuleSwapPlugin speaks for its own rules. */
export function findUnused(notes: NotesByFile, pipeline: Pipeline): VariantError[] {
  const { name, strings, text = {} } = pipeline.variant;
  const usedKeys = new Set(
    [...notes.values()].flat().flatMap((note) => (note.kind === 'string' ? note.key : [])),
  );
  const files = [...notes.keys()];
  const unused = [
    ...Object.entries({ strings, text }).flatMap(([option, words]) =>
      Object.keys(words).flatMap((key) => (usedKeys.has(key) ? [] : `${option}: ${key}`)),
    ),
    ...pipeline.fileRules.flatMap(({ original, matches }) =>
      files.some(matches) ? [] : `files: ${original}`,
    ),
  ];
  return unused.map(
    (entry) =>
      new VariantError(
        `${entry} matched nothing in variant "${name}". Correct it, or move it to the variants that use it.`,
      ),
  );
}
