import { VariantError } from '../../shared/errors';
import type { DependencyKind } from '../../shared/files/files';
import { digestOf } from '../../shared/files/fingerprint';
import type { Note, Source } from '../../shared/steps/job';
import { isStylesheet } from '../../shared/text/languageOf';
import { importsFile } from '../imports/importsFile';
import type { Observer, View } from '../view';

/** One read of one path. It is plain JSON, for a host to keep in its cache or to send to another process. */
export interface FileRecord {
  asked: string;
  /** The file that stands for it: `false` if it is swapped for nothing, and null if no layer has it. */
  file: string | false | null;
  /** False if the reader got the disk's text. */
  isServed: boolean;
  /** The tool asked for the time stamp of a text that no tool has got. It may read the file by other means. */
  isStatOnly?: boolean;
  /** Of what the reader got. Empty if that is the path as it was written. */
  digest: string;
  notes: Note[];
  warnings: string[];
  /** Why the variant's text could not be made. */
  error?: string;
  /** What the answer was made from, the path itself included. */
  dependencies: [kind: DependencyKind, path: string][];
  /** The answer can change while the variant's key and the dependencies do not. */
  isVolatile: boolean;
  /** The reader had routed the path already, so `file` was not looked for in other layers. */
  isLocated?: boolean;
  /** Who read it, as the user knows the tool. Undefined for the host's own load of a module. */
  tool?: string;
}

export interface LoadOptions {
  /** Default: the file as it is on disk. */
  source?: Source;
  /** The file as it is on disk, if the caller has read it already. */
  written?: Source;
  sourceMap?: boolean;
  /** The result is written out as bytes, and so keeps its encoding. */
  isCopied?: boolean;
}

export const createRecord = (asked: string, isServed = true): FileRecord => ({
  asked,
  file: asked,
  isServed,
  digest: '',
  notes: [],
  warnings: [],
  dependencies: [],
  isVolatile: false,
});

/** Takes down in the record what the view does. */
export const observerFor = (record: FileRecord): Observer => ({
  dependency: (kind, file) => record.dependencies.push([kind, file]),
  note: (note) => record.notes.push(note),
  warning: ({ message }) => record.warnings.push(message),
  volatile: () => (record.isVolatile = true),
});

/** What the variant makes of a file that was routed already. Throws for a mistake in it. */
export function loadFile(
  view: View,
  file: string,
  { source, written, sourceMap = false, isCopied = false }: LoadOptions = {},
  record = createRecord(file),
): { source: Source; record: FileRecord } {
  return view.observe(observerFor(record), () => {
    const given = source ?? written ?? view.sourceOf(file);
    const result = view.run(file, { source: given, job: { sourceMap, keepsEncoding: () => isCopied } });
    if (result !== given || file !== record.asked) record.digest = digestOf(result.content);
    return { source: result, record };
  });
}

export interface ReadOptions {
  /** The file that the reader is working on. It gets that very file, whatever covers it. */
  from?: string;
  /** The path was routed already. */
  isLocated?: boolean;
}

/** What a tool that opens a path gets. There is no content if no layer has the path, or if the record has an error. */
export function readPath(
  view: View,
  asked: string,
  { from, isLocated }: ReadOptions = {},
): { content?: Buffer; record: FileRecord } {
  const record = { ...createRecord(asked), ...(isLocated && { isLocated }) };
  try {
    const locate = (): string | false | undefined =>
      (isLocated || asked === from) && view.disk.isFile(asked) ? asked : locateForTool(view, asked, from);
    const file = (record.file = view.observe(observerFor(record), locate) ?? null);
    if (file === null) return { record };
    if (file === false) return { content: Buffer.alloc(0), record: { ...record, digest: digestOf('') } };
    return { content: Buffer.from(loadFile(view, file, { isCopied: true }, record).source.content), record };
  } catch (error) {
    if (!(error instanceof VariantError)) throw error;
    return { record: { ...record, error: error.message } };
  }
}

/** A tool knows a file by its path alone, so it cannot hold both an original and a stand-in that imports it. */
function locateForTool(view: View, asked: string, from: string | undefined): string | false | undefined {
  const found = view.locate(asked, from, 'exact');
  const isTypeScript = /\.[cm]?tsx?$/.test(asked);
  const mayImport = found && found !== asked && (isTypeScript || (from !== undefined && isStylesheet(asked)));
  if (!mayImport || !importsFile(view, found, asked)) return found;
  // The bundler's own imports choose among the layers of a TypeScript program.
  if (isTypeScript) return asked;
  throw new VariantError(
    `This file imports ${view.nameOf(asked)}, which it stands for, and the tool that reads it cannot tell the two apart. ` +
      'Leave this import to the bundler, or build with `variant-loaders run`.',
  ).inFile(view.nameOf(found));
}
