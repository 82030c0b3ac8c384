import { packageNameOf } from '../../../shared/bundler/chain';
import { getOrCreate } from '../../../shared/objects';
import { readPath, type FileRecord, type Observer, type View } from '../../../variants';
import { tapDependencies, type Context } from '../internals';

/** A question to the view about a path, with its answer. */
export interface Lookup {
  asked: string;
  from?: string;
  isExact?: boolean;
  found: string | false | null;
}

/** What a module's loaders read. It is kept with the module, for the cache and for the audit. */
export interface LoaderReads {
  key: string;
  /** An answer may change while the key does not. */
  isVolatile: boolean;
  lookups: Lookup[];
  records: FileRecord[];
  /** Files that the view looked at, which are dependencies whether or not they were loaded. */
  touched: string[];
  /** Files that a loader declared as dependencies, each with that loader's name. */
  declared: [file: string, tool: string][];
}

/** As the user knows it. Rspack and Rsbuild have their own copies of loaders. */
export function nameOfLoader(path: string): string {
  if (/cssExtractLoader\.js$/.test(path)) return 'mini-css-extract-plugin';
  return /[\\/]compiled[\\/]([^\\/]+)/.exec(path)?.[1] ?? packageNameOf({ path });
}

/** These only pass on what other loaders made. */
export const isCourier = (name: string): boolean =>
  /^(?:mini-css-extract-plugin|style-loader|vue-style-loader|thread-loader|cache-loader)$/.test(name);

/** A type checker names the same files for each module. */
const locatedRecords = new WeakMap<View, Map<string, FileRecord>>();

/** Takes down one module's reads while its loaders run. */
export class Recorder {
  readonly observer: Observer;
  /** The index of the loader that last started on the module's text. */
  transforming: number | undefined;
  /** The loaders that get the variant in a way of their own, which a served `fs` would cross. */
  readonly servedOtherwise = new Set<number>();
  private isVolatile = false;
  private readonly lookups: Lookup[] = [];
  private readonly records = new Map<string, FileRecord>();
  private readonly touched = new Set<string>();
  private readonly declared = new Map<string, string>();

  constructor(
    readonly view: View,
    readonly context: Context,
    private readonly warn: (message: string) => void,
  ) {
    const addDependency = tapDependencies(context, (file) => {
      const { loaderIndex, resourcePath } = context;
      // It declares what it resolves, and leaves the reading to the bundler.
      if (/[\\/]css-loader[\\/]/.test(context.loaders[loaderIndex]?.path ?? '')) return;
      // The runner declares the module's own file too.
      const isByLoader = this.transforming === loaderIndex && !this.servedOtherwise.has(loaderIndex);
      if (file !== resourcePath || (isByLoader && !isCourier(this.tool)))
        getOrCreate(this.declared, file, () => this.tool);
    });
    this.observer = {
      dependency: (kind, path) => {
        if (kind === 'missing') return context.addMissingDependency(path);
        if (kind === 'folder') return context.addContextDependency(path);
        this.touched.add(path);
        addDependency(path);
      },
      volatile: () => (this.isVolatile = true),
      warning: ({ message }) => warn(message),
    };
  }

  get tool(): string {
    const entry = this.context.loaders[this.context.loaderIndex];
    return entry ? nameOfLoader(entry.path) : 'a loader';
  }

  /** Also tells the bundler of the record's dependencies and warnings. */
  add(record: FileRecord): void {
    const key = `${record.tool} ${record.isServed} ${record.asked}`;
    for (const warning of record.warnings) if (!this.records.get(key)?.warnings.length) this.warn(warning);
    for (const [kind, path] of record.dependencies) this.observer.dependency!(kind, path);
    if (record.isVolatile) this.observer.volatile!();
    this.records.set(key, { ...record, dependencies: [] });
  }

  /** For an importer of ours, which then reads the file itself and says so with `loaded`. */
  locate(asked: string, { from, isExact }: Pick<Lookup, 'from' | 'isExact'>): string | false | undefined {
    const { view } = this;
    const found = view.observe(this.observer, () => view.locate(asked, from, isExact ? 'exact' : undefined));
    this.lookedUp({ asked, from, isExact }, found);
    return found;
  }

  lookedUp(lookup: Omit<Lookup, 'found'>, found: string | false | undefined): void {
    this.lookups.push({ ...lookup, found: found ?? null });
  }

  /** The running loader has been given `file` as the variant has it. */
  loaded(file: string): void {
    const known = getOrCreate(locatedRecords, this.view, () => new Map<string, FileRecord>());
    const record = getOrCreate(known, file, () => readPath(this.view, file, { isLocated: true }).record);
    this.add({ ...record, warnings: [], tool: this.tool });
  }

  /** Undefined if the loaders read nothing. */
  finish(): LoaderReads | undefined {
    const { view, isVolatile, lookups, records, touched, declared } = this;
    if (lookups.length + records.size + declared.size === 0) return undefined;
    return {
      key: view.key,
      isVolatile,
      lookups,
      records: [...records.values()],
      touched: [...touched],
      declared: [...declared],
    };
  }
}
