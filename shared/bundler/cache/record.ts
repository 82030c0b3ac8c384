// What is kept with each module about our loaders' work on it.
import type { Module } from 'webpack';
import { digestOf } from '../../files/fingerprint';
import type { Influence, Note } from '../../steps/job';
import { dependOnValue, storedIn, storeIn } from '../internals/buildInfo';

const RECORD = 'variantLoaders';

/** A value that only a build with our check in place declares. Change it when the record changes its meaning. */
export const CHECK_IN_PLACE = ['variant-loaders', 'checked'] as const;

/** What our loaders did to one module. */
export interface Outcome {
  content?: Buffer | string;
  influences: Set<Influence>;
  notes: Note[];
  warnings: string[];
  emitted: [name: string, content: Buffer][];
}

export interface ModuleRecord {
  file: string;
  query: string;
  fingerprint: string;
  influences: Influence[];
  /** Our loaders ran in this process on this module, or on the one that it borrows its content from. */
  hasRun: boolean;
  canReplay: boolean;
  notes: Note[];
  /** Of the result. Null if our loaders changed nothing. */
  digest: string | null;
  sideEffects: string[];
  attachments?: Record<string, unknown>;
}

export const emptyOutcome = (): Outcome => ({ influences: new Set(), notes: [], warnings: [], emitted: [] });

export const sideEffectsOf = ({ warnings, emitted }: Outcome): string[] => [
  ...warnings,
  ...emitted.map(([name, content]) => `${name} ${digestOf(content)}`),
];

export const recordOf = (module: Module): ModuleRecord | undefined => storedIn(module, RECORD);

export const startRecord = (module: Module, file: string, query: string, fingerprint: string): ModuleRecord =>
  storeIn(module, RECORD, {
    file,
    query,
    fingerprint,
    influences: [],
    hasRun: false,
    canReplay: true,
    notes: [],
    digest: null,
    sideEffects: [],
  });

export const requireCheck = (module: Module): void => dependOnValue(module, ...CHECK_IN_PLACE);

export function addInfluences(module: Module, record: ModuleRecord, influences: Iterable<Influence>): void {
  record.influences = [...new Set([...record.influences, ...influences])];
  if (record.influences.length > 0) requireCheck(module);
}

/** Undefined if our loaders did not run on the module, or ran in another thread. */
export function notesOf(module: Module): Note[] | undefined {
  const record = recordOf(module);
  return record?.hasRun ? record.notes : undefined;
}

export function wasLeftAlone(module: Module): boolean {
  const record = recordOf(module);
  return record?.hasRun === true && record.digest === null;
}

export const attachmentOf = <T>(module: Module, name: string): T | undefined =>
  recordOf(module)?.attachments?.[name] as T | undefined;
