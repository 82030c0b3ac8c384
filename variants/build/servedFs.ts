// What one build does with Node's `fs`: a loader or hook gets the variant, and any other read is noted for the audit.
import fs, { type StatOptions } from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isStylesheet } from '../../shared/text/languageOf';
import { isScanning } from '../audit/buildResult';
import type { View } from '../view';
import { isDependency } from '../view/pipeline';
import { createRecord, readPath, type FileRecord } from './fileRecord';
import { findFsCaller } from './fsCaller';
import { listenToFs, runInScope, type FsListener, type FsScope, type Question } from './nodeFs';
import { answersOf } from './servedFileSystem';
import { SourceGuard } from './sourceGuard';
import { statsForContent } from './timeStamps';

/** A loader or hook at work on one module. */
export interface Reader {
  /** As the user knows it: `postcss-loader`. */
  tool: string;
  /** The module's file. */
  file?: string;
  /** It makes CSS. Default: by the file's extension. */
  isStylesheet?: boolean;
  /** Whether the host has routed the path already, so that the tool must get that very file. */
  isLocated?(file: string): boolean;
  /** Hears of each path that the tool asks about, so that the host can watch its dependencies. */
  onRead?(record: FileRecord): void;
  /** The host keeps the records with its cached modules, and gives the audit their `reads` itself. */
  keepsRecords?: boolean;
  /** For work that ends with a callback. Default: until it returns, or its promise settles. */
  isAtWork?(): boolean;
}

/** These configure tools, which keep them from build to build. They are the same for all variants. */
const TOOL_SETTINGS = /^(?:package\.json|[jt]sconfig.*\.json|\..*)$/;

/** The paths and digests of the changed texts that tools have got. Their caches last as long as the process. */
const textsRead = new Set<string>();

export class ServedFs {
  /** The files that were read as they are on disk, outside any loader or hook, each with its reader's name. */
  readonly seen = new Map<string, string | undefined>();
  readonly guard: SourceGuard;
  private readonly listener: FsListener = {
    onRead: (given) => {
      const file = this.view().absolute(given);
      const caller = !this.seen.has(file) && this.mayDiffer(file) && findFsCaller();
      if (caller) this.seen.set(file, caller.name);
    },
    onWrite: (given) => {
      const file = this.view().absolute(given);
      // A linter that has read the disk's text may write its fixes.
      if (!this.seen.has(file)) this.guard.refuseWrite(file);
    },
  };

  constructor(private readonly view: () => View) {
    this.guard = new SourceGuard(view);
  }

  /** Gives the function that stops it. */
  listen(): () => void {
    return listenToFs(this.listener);
  }

  /** With `isAtWork`, something must `listen` for as long as that holds. */
  serve<T>(reader: Reader, work: () => T): T {
    if (reader.isAtWork) return runInScope(this.scopeFor(reader), work);
    let isAtWork = true;
    const stop = this.listen();
    const end = (): void => {
      isAtWork = false;
      stop();
    };
    let result: T | undefined;
    try {
      result = runInScope(this.scopeFor({ ...reader, isAtWork: () => isAtWork }), work);
      return result instanceof Promise ? (result.finally(end) as T) : result;
    } finally {
      if (!(result instanceof Promise)) end();
    }
  }

  private mayDiffer(file: string): boolean {
    const { pipeline, root } = this.view();
    return !isDependency(file, root) || pipeline.mayChange(file) || pipeline.isForbidden(file);
  }

  private scopeFor(reader: Reader): FsScope {
    const view = this.view();
    const { tool, file: from } = reader;
    const makesCss = reader.isStylesheet ?? isStylesheet(from ?? '');
    const tell = (record: FileRecord): void => reader.onRead?.({ ...record, tool });

    const read = (file: string, isWanted = true): ReturnType<typeof readPath> => {
      const { content, record } = readPath(view, file, { from, isLocated: reader.isLocated?.(file) });
      // A mistake in a file that is only scanned, or only looked at, is for that file's own module to report.
      const isGlance = !isWanted || isScanning(makesCss, file);
      if (record.error !== undefined && isGlance) {
        if (isWanted) tell(createRecord(file, false));
        return { record };
      }
      const text = `${file}\0${record.digest}`;
      if (isWanted && record.digest) textsRead.add(text);
      if (!isWanted && record.digest && !textsRead.has(text)) record.isStatOnly = true;
      tell(isGlance || file === from ? { ...record, warnings: [] } : record);
      if (record.error !== undefined) throw new VariantError(record.error);
      if (content && record.digest) this.guard.protect(file, content, tool);
      return { content, record };
    };
    const answers = answersOf({ view, read: (file) => read(file).content }, fs);

    const answer = (question: Question, file: string, options: unknown): unknown => {
      const caller = this.mayDiffer(file) && findFsCaller();
      if (!caller) return undefined;
      const isServed = view.pipeline.mayChange(file) && !TOOL_SETTINGS.test(path.basename(file));
      // Node keeps a module for the life of the process, so the next variant would get this one's.
      if (question === 'readFile' && (caller.isModuleLoader || !isServed))
        return tell(createRecord(file, false));
      const plain = answers[question](file, options);
      // A tool that finds the stamp unchanged uses what it read before, so this counts as a read.
      if (!question.endsWith('stat') || !isServed || !view.router.has(file) || view.forbids(file))
        return plain;
      const { content, record } = read(file, false);
      const stat = (): fs.Stats =>
        (plain ?? fs[`${question as 'stat'}Sync`](file, options as StatOptions)) as fs.Stats;
      return (content && statsForContent(file, record.digest, content.length, stat)) ?? plain;
    };

    return {
      isOpen: () => reader.isAtWork!(),
      answer: (question, file, options) => answer(question, view.absolute(file), options),
      onRead: (given) => {
        const file = view.absolute(given);
        if (this.mayDiffer(file) && findFsCaller()) tell(createRecord(file, false));
      },
      onWrite: (given) => {
        const file = view.absolute(given);
        // The text that a loader is given is the variant's too.
        if (file === from) read(file, false);
        this.guard.refuseWrite(file);
      },
    };
  }
}
