import { VariantError } from '../../shared/errors';
import { typoDistance } from '../../shared/options/suggest';
import { findConflicts } from '../config/findConflicts';
import type { NotesByFile } from '../report';
import type { Pipeline } from '../view/pipeline';
import { UsedElsewhere } from '../view/usedElsewhere';

/** Strings and files that matched nothing, and values that another dimension overrides. ModuleSwapPlugin speaks for its own rules. */
export function findUnused(notes: NotesByFile, pipeline: Pipeline): VariantError[] {
  const { name, strings, text = {} } = pipeline.variant;
  const usedKeys = new Set(
    [...notes.values()].flat().flatMap((note) => (note.kind === 'string' ? note.key : [])),
  );
  const files = [...notes.keys()];
  const elsewhere = new UsedElsewhere(pipeline);
  const idleKeys = Object.keys({ ...strings, ...text }).filter((key) => !usedKeys.has(key));
  const keysOfOthers = elsewhere.keys(idleKeys, files);
  const usedRules = new Set(files.flatMap(pipeline.fileRulesFor));
  const unused = [
    ...idleKeys.flatMap((key) =>
      keysOfOthers.has(key) ? [] : `${key in text ? 'text' : 'strings'}: ${key}`,
    ),
    ...pipeline.fileRules.flatMap((rule) =>
      usedRules.has(rule) || elsewhere.file(rule.original) ? [] : `files: ${rule.original}`,
    ),
  ];
  const idle = unused.map(
    (entry) =>
      new VariantError(
        `${entry} matched nothing in variant "${name}". Correct it, or move it to the variants that use it.`,
      ),
  );
  const conflicts = findConflicts(pipeline.catalog, name).map(({ message }) => new VariantError(message));
  return [...idle, ...conflicts, ...findMistypedVariables(notes, pipeline)];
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
