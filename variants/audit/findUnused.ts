import { VariantError } from '../../shared/errors';
import { typoDistance } from '../../shared/options/suggest';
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
  const idle = unused.map(
    (entry) =>
      new VariantError(
        `${entry} matched nothing in variant "${name}". Correct it, or move it to the variants that use it.`,
      ),
  );
  return [...idle, ...findMistypedVariables(notes, pipeline)];
}

/** A variant that sets `PR0` keeps the base's `PRO`. Any other idle variable may be read by another build. */
function findMistypedVariables(notes: NotesByFile, { variant, sharedVariables }: Pipeline): VariantError[] {
  const isRead = (name: string): boolean =>
    [...notes.values()].flat().some((note) => note.kind === 'branch' && note.condition.includes(name));
  return Object.keys(variant.variables).flatMap((name) => {
    const meant = sharedVariables.includes(name)
      ? undefined
      : sharedVariables.find((other) => typoDistance(name, other) <= 1);
    if (meant === undefined || isRead(name) || !isRead(meant)) return [];
    return new VariantError(
      `variables: ${name} matched nothing in variant "${variant.name}". Did you mean ${meant}?`,
    );
  });
}
