import { watchIn } from '../../shared/bundler/watchedFiles';
import { VariantError } from '../../shared/errors';
import type { NotesByFile } from '../../variants/report';
import type { View } from '../../variants/view';
import type { Readings } from '../webpack-rspack/serve/readings';
import { unservedIn } from '../webpack-rspack/serve/unservedPartials';
import type { Outcome } from './addLoader';
import type { Memory } from '../../plugins/module-swap/rspack/memory';
import type { ModuleReadings } from './serveLoaders';
import type { Delivered } from './servePlugins';
import type { Compilation } from '../../plugins/module-swap/rspack/types';

/** All that the variant did for a build, whether now or for a module that came from a cache. */
export interface BuildRecord {
  notes: NotesByFile;
  /** The paths that plugins asked for. */
  served: string[];
  /** Files that were used without Rspack resolving them. */
  unresolved: string[];
  errors: VariantError[];
  warnings: VariantError[];
}

export const TOPICS = { steps: 'steps', readings: 'readings', deliveries: 'deliveries' } as const;

export function recordOf(compilation: Compilation, memory: Memory, view: View): BuildRecord {
  const outcomes = memory.recall<Outcome>(TOPICS.steps, compilation);
  const deliveries = memory.recall<Delivered>(TOPICS.deliveries, compilation);
  const read = [...memory.recall<ModuleReadings>(TOPICS.readings, compilation).values()].flat();
  const delivered = [...deliveries.values()].flat();
  const handedOver = [...read.flatMap(({ readings }) => readings.served), ...delivered].flatMap(
    ({ file, notes }) => (file ? [[file, notes] as const] : []),
  );
  const unserved = new Map(
    read.flatMap(({ readings, identifier }) => [
      ...unservedIn(readings, identifier, view, watchIn(compilation as never)),
    ]),
  );
  const once = (messages: string[]): VariantError[] =>
    [...new Set(messages)].map((text) => new VariantError(text));
  return {
    notes: new Map([
      ...handedOver,
      ...[...outcomes].map(([file, [outcome]]) => [file, outcome!.notes] as const),
    ]),
    served: [...deliveries.keys()],
    unresolved: handedOver.map(([file]) => file),
    errors: [...unserved.values(), ...once(delivered.flatMap(({ error }) => error ?? []))],
    warnings: once(
      [...[...outcomes.values()].flat(), ...read, ...delivered].flatMap(({ warnings }) => warnings),
    ),
  };
}

/** An extracted stylesheet is compiled as a module that is in no graph. What that one read counts for its file. */
export const readingsIn = (
  compilation: Compilation,
  memory: Memory,
): ((file: string, identifier: string) => Readings[]) => {
  const byFile = memory.recall<ModuleReadings>(TOPICS.readings, compilation);
  return (file, identifier) => {
    const isExtracted = identifier.includes('cssExtractLoader');
    const found = (byFile.get(file) ?? []).filter((one) => isExtracted || one.identifier === identifier);
    return found.map(({ readings }) => readings);
  };
};
