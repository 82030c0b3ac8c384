import nodeFs from 'node:fs';
import type { VariantError } from '../errors';
import { Files } from '../files/files';
import type { SourceMap } from '../text/sourceMaps';

/** A file on its way through the loaders. */
export interface Source {
  content: Buffer | string;
  map?: SourceMap | string | null;
  /** Where the content was read from: the module's own file, or its replacement. */
  origin: string;
}

export interface BranchNote {
  kind: 'branch';
  line: number;
  column: number;
  directive: string;
  condition: string;
  taken: boolean;
}

interface InLayer {
  /** The path from the root, if it was done to a layer that the file is merged with. */
  layer?: string;
}

/** What a loader did to a file, for reports. */
export type Note =
  | (BranchNote & InLayer)
  | ({ kind: 'string'; key: string; value: string; count: number } & InLayer)
  | { kind: 'merge'; beneath: string[] }
  | { kind: 'file'; replacement: string };

/** The path, from the root, of the file that took a file's place. */
export const replacementIn = (notes: readonly Note[] = []): string | undefined =>
  notes.findLast((note) => note.kind === 'file')?.replacement;

/**
 * What a result depends on besides files. Changing a file implies `options`.
 * `outside` is anything that can change while the options look the same: `process.env`, a function's closure.
 */
export type Influence = 'options' | 'outside';

/** All that a loader may know and do while it handles one file, with or without a bundler. */
export interface Job {
  file: string;
  query: string;
  root: string;
  files: Files;
  sourceMap: boolean;
  /** Whether anything reads what `note` is given. */
  keepsNotes: boolean;
  /** Another package's loader ran first, so the file's extension may no longer tell its language. */
  isCompiled(): boolean;
  /** The result is written out as bytes and not read as text, so it keeps its encoding. */
  keepsEncoding(): boolean;
  publicPath(): string | undefined;
  /** `this` for a user's function. */
  loaderContext(): unknown;
  dependsOn(influence: Influence): void;
  emitFile(name: string, content: Buffer, source: string): void;
  note(note: Note): void;
  warn(warning: VariantError): void;
  log(message: string): void;
}

/** A job outside a bundler: nothing is cached, emitted or watched. */
export function createJob(file: string, root: string, overrides: Partial<Job>): Job {
  const ignore = (): void => {};
  return {
    file,
    query: '',
    root,
    files: new Files(nodeFs, root, ignore),
    sourceMap: false,
    keepsNotes: overrides.note !== undefined,
    isCompiled: () => false,
    keepsEncoding: () => false,
    publicPath: () => undefined,
    loaderContext: () => ({ resource: file, resourcePath: file, rootContext: root }),
    dependsOn: ignore,
    emitFile: ignore,
    note: ignore,
    warn: (warning) => process.emitWarning(warning.message, 'VariantWarning'),
    log: (message) => console.log(message),
    ...overrides,
  };
}
