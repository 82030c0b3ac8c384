import { VariantError } from '../../shared/errors';
import type { NotesByFile } from './collectNotes';
import type { Pipeline } from './pipeline';

/** Strings and files that matched nothing. ModuleSwapPlugin speaks for its own rules. */
export function findUnused(notes: NotesByFile, pipeline: Pipeline): VariantError[] {
  const { name, strings } = pipeline.variant;
  const usedKeys = new Set(
    [...notes.values()].flat().flatMap((note) => (note.kind === 'string' ? note.key : [])),
  );
  const files = [...notes.keys()];
  const unused = [
    ...Object.keys(strings).flatMap((key) => (usedKeys.has(key) ? [] : `strings: ${key}`)),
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
