import { keepsRecords } from './cache/guard';
import { emptyOutcome } from './cache/record';
import { compilationOf, moduleOf, publicPathOf } from './internals/loaderContext';
import { earlierLoaders, isForeign, laterLoaders } from './chain';
import { VariantError } from '../errors';
import { Files, sourceFileSystem } from '../files/files';
import type { Influence, Job, Note } from '../steps/job';
import type { LoaderContext } from './loaderContext';
import { relativePath } from '../files/paths';

const BYTE_MODULE_TYPES = new Set(['asset', 'asset/resource', 'asset/inline', 'asset/bytes']);

/** A job backed by a bundler's loader context. */
export class BundlerJob implements Job {
  readonly outcome = emptyOutcome();
  readonly file: string;
  readonly query: string;
  readonly root: string;
  readonly sourceMap: boolean;

  constructor(
    private readonly context: LoaderContext,
    private readonly loaderName: string,
  ) {
    this.file = context.resourcePath;
    this.query = context.resourceQuery;
    this.root = context.rootContext;
    this.sourceMap = context.sourceMap === true;
  }

  get keepsNotes(): boolean {
    return keepsRecords(this.context);
  }

  get files(): Files {
    const { context } = this;
    return new Files(sourceFileSystem(context.fs), this.root, (kind, path) => {
      if (kind === 'folder') context.addContextDependency(path);
      // webpack 4 has no addMissingDependency, and watches for a missing file that is a plain dependency.
      else if (kind === 'missing' && context.addMissingDependency) context.addMissingDependency(path);
      else context.addDependency(path);
    });
  }

  isCompiled(): boolean {
    return earlierLoaders(this.context).some(isForeign);
  }

  keepsEncoding(): boolean {
    const reader = laterLoaders(this.context).find(isForeign);
    return reader ? reader.raw === true : BYTE_MODULE_TYPES.has(moduleOf(this.context)?.type ?? '');
  }

  publicPath(): string | undefined {
    return publicPathOf(compilationOf(this.context));
  }

  loaderContext(): LoaderContext {
    return this.context;
  }

  dependsOn(influence: Influence): void {
    this.outcome.influences.add(influence);
  }

  emitFile(name: string, content: Buffer, source: string): void {
    if (!this.context.emitFile) {
      throw new VariantError(
        `${this.loaderName} cannot emit files behind thread-loader. Move it out of the thread.`,
      );
    }
    this.context.emitFile(name, content, undefined, { sourceFilename: relativePath(this.root, source) });
    this.outcome.emitted.push([name, content]);
  }

  note(note: Note): void {
    this.outcome.notes.push(note);
  }

  warn(warning: VariantError): void {
    this.context.emitWarning(storable(warning));
    this.outcome.warnings.push(warning.message);
  }

  log(message: string): void {
    this.context.getLogger?.(this.loaderName).info(message);
  }
}

/** `hideStack` alone only moves the stack to the error's details. */
export function withoutStack<T>(error: T): T {
  if (error instanceof VariantError) error.stack = '';
  return error;
}

/** A disk cache refuses a module whose warning is of a class that it does not know. */
export const storable = ({ name, message }: VariantError): Error =>
  Object.assign(new Error(message), { name, stack: '', hideStack: true });
