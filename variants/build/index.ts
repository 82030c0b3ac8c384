import path from 'node:path';
import { VariantError } from '../../shared/errors';
import type { FileSystem } from '../../shared/files/files';
import { isWithin } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { invalidOptions } from '../../shared/options/validateOptions';
import type { Note, Source } from '../../shared/steps/job';
import { isStylesheet } from '../../shared/text/languageOf';
import { Audit } from '../audit';
import { markIncluded, type BuildResult, type BuiltModule } from '../audit/buildResult';
import { findUnused } from '../audit/findUnused';
import type { VariantOptions } from '../config/choice/schema';
import type { ConfigFile } from '../config/loadConfig';
import type { VariantsConfig } from '../config/schema';
import {
  routeImport,
  type HostResolver,
  type MaybePromise,
  type Resolved,
  type Routed,
} from '../imports/routeImport';
import { diagnose } from '../layers/diagnostics';
import type { LinkOptions } from '../layers/folders';
import { Ledger } from '../layers/ledger';
import { createLimits, type LimitRule } from '../layers/limits';
import { openForHost, type OpenedVariant } from '../openForHost';
import { createReport, writeReport, type NotesByFile, type VariantReport } from '../report';
import type { View } from '../view';
import { UsedElsewhere } from '../view/usedElsewhere';
import { asErrors, asWarnings, type Diagnostic } from './diagnostics';
import { createRecord, loadFile, type FileRecord, type LoadOptions } from './fileRecord';
import { fromDisk } from './nodeFs';
import { refuseKeys, type Refusals } from './refuseKeys';
import { ServedFs, type Reader } from './servedFs';

export interface Host {
  /** As users know it: `Vite`. */
  name: string;
  root: string;
  unsupported?: Refusals;
  links?: LinkOptions;
}

/** How a host hears of what went into one file. Rollup's plugin context is one. */
export interface Listener {
  addWatchFile(file: string): void;
  warn(message: string): void;
}

export interface Serving extends LoadOptions {
  /** Gives a file that was read and left as it is too, which spares the host a second read. */
  evenIfUnchanged?: boolean;
}

/** One variant in one host, from build to build. It routes imports, loads files, and checks the result. */
export class VariantBuild {
  /** The source tree as of the last `refresh`. */
  view: View;
  /** The swaps, overlays and limits that were used. */
  ledger = new Ledger();
  readonly limits: LimitRule[];
  readonly configFile: ConfigFile | undefined;
  readonly reportFile: string | undefined;
  private readonly audit: Audit;
  private readonly fs = new ServedFs(() => this.view);
  private notes: NotesByFile = new Map();
  private readonly unchanged = new Set<string | undefined>();
  /** By module, then by tool and path: what was read under `withServedFs`. It lasts as the host's cache does. */
  private readonly reads = new Map<string | undefined, Map<string, FileRecord>>();
  /** The modules that a hook has worked on since `start`. */
  private readonly madeAgain = new Set<string | undefined>();
  private startTime = Date.now();
  private stopListening: (() => void) | undefined;

  /** A variant that is open already costs almost nothing, for a host with a build for each environment. */
  constructor(given: VariantOptions | OpenedVariant, host: Host) {
    const { view, configFile, reportFile } =
      'view' in given ? given : openForHost(given, host.root, host.links);
    refuseKeys(view.variant, host.name, host.unsupported ?? {});
    [this.view, this.configFile, this.reportFile] = [view.snapshot(), configFile, reportFile];
    this.audit = new Audit(view);
    this.limits = createLimits(view.variant.limits ?? [], view.root, host.links);
  }

  /** With all of its variants. */
  get config(): VariantsConfig {
    return this.view.pipeline.config;
  }

  /** The folders in which a new file can change where an import leads. */
  get overlayFolders(): string[] {
    return this.view.pipeline.overlays.layers.map(({ to }) => to);
  }

  /** Call it when files may have come or gone. `fs` is the host's own, if that remembers what it has read. */
  refresh(fs?: FileSystem): void {
    this.view = this.view.snapshot(fs);
  }

  /** Starts a build. Gives the errors that rule it out: the config was edited, or an overlay is missing. */
  start({
    keepsNotes = false,
    keepsLedger = false,
    fs = undefined as FileSystem | undefined,
  } = {}): Diagnostic[] {
    this.refresh(fs);
    this.startTime = Date.now();
    this.madeAgain.clear();
    if (!keepsNotes) this.notes = new Map<string, Note[]>();
    if (!keepsNotes && !keepsLedger) this.ledger = new Ledger();
    return asErrors('config', this.configFile?.findEdit() ?? this.checkRules().errors);
  }

  /** Until `close`, notes who reads the project's files from the disk. The audit needs that, and a dev server does not. */
  noteReads(): void {
    this.stopListening ??= this.fs.listen();
  }

  /** Call it when a build has ended, in whichever way. */
  close(): void {
    this.stopListening?.();
    this.stopListening = undefined;
  }

  /** Where an import leads. Undefined leaves it to the host. It gives a promise only if the resolver does. */
  route<Answer>(
    request: string,
    importer: string,
    resolver: HostResolver<Resolved<Answer> | undefined>,
  ): Routed<Answer> | undefined;
  route<Answer>(
    request: string,
    importer: string,
    resolver: HostResolver<MaybePromise<Resolved<Answer> | undefined>>,
  ): MaybePromise<Routed<Answer> | undefined>;
  route<Answer>(
    request: string,
    importer: string,
    resolver: HostResolver<MaybePromise<Resolved<Answer> | undefined>>,
  ): MaybePromise<Routed<Answer> | undefined> {
    const keep = (routed: Routed<Answer> | undefined): Routed<Answer> | undefined => {
      if (routed) this.ledger.add(routed.effect);
      return routed;
    };
    const routed = routeImport(this.view, { request, issuer: importer }, resolver);
    return routed instanceof Promise ? routed.then(keep) : keep(routed);
  }

  /** What the variant makes of a file that was routed. The record's digest is empty if it changes nothing. */
  load(
    file: string,
    options: LoadOptions = {},
    record = createRecord(file),
  ): { source: Source; record: FileRecord } {
    const loaded = fromDisk(() => loadFile(this.view, file, options, record));
    this.keep(record);
    if (record.digest === '' && !options.source) this.unchanged.add(file);
    else this.unchanged.delete(file);
    return loaded;
  }

  /** `load` for a hook: it tells the listener, and gives nothing if the file stays as it is. */
  serve(file: string, listener: Listener, serving: Serving = {}): Source | undefined {
    const { pipeline, variant } = this.view;
    if (pipeline.overlays.layerOf(file)) this.ledger.markedFiles.add(file);
    if (pipeline.usesFor(file).length === 0) return undefined;
    const record = createRecord(file);
    try {
      const { source } = this.load(file, serving, record);
      for (const warning of record.warnings) {
        if (variant.strict) throw new VariantError(warning);
        listener.warn(warning);
      }
      return record.digest !== '' || serving.evenIfUnchanged ? source : undefined;
    } finally {
      for (const [kind, other] of record.dependencies)
        if (kind === 'file' && other !== file) listener.addWatchFile(other);
    }
  }

  /** Counts a file as used, for the report and for what matched nothing: one from the host's cache, or from a worker. */
  keep({ file, notes }: Pick<FileRecord, 'file' | 'notes'>): void {
    if (!file) return;
    this.notes.set(file, notes);
    if (this.view.pipeline.overlays.layerOf(file)) this.ledger.markedFiles.add(file);
  }

  /**
   * Node's `fs` gives the variant to `work` and to all that it starts, until it returns or its promise settles.
   * `finish` adds what was read to the module's `reads`, unless the reader `keepsRecords` itself.
   */
  withServedFs<T>(reader: Reader, work: () => T): T {
    if (reader.keepsRecords) return this.fs.serve(reader, work);
    // A module that is made again may read other files than before.
    if (!this.madeAgain.has(reader.file)) this.reads.delete(reader.file);
    this.madeAgain.add(reader.file);
    const onRead = (record: FileRecord): void => {
      const reads = getOrCreate(this.reads, reader.file, () => new Map<string, FileRecord>());
      reads.set(`${reader.tool} ${record.isServed} ${record.asked}`, record);
      if (record.isServed) this.keep(record);
      reader.onRead?.(record);
    };
    return this.fs.serve({ ...reader, onRead }, work);
  }

  /** Audits a result. `isPartial` is for a build of only some of the app, of which unused keys are to be expected. */
  finish(result: BuildResult, { isPartial = false } = {}): Diagnostic[] {
    return fromDisk(() => {
      for (const module of result.modules) this.complete(module);
      return this.applyStrict([
        ...asErrors('source-overwritten', this.fs.guard.settle()),
        ...this.audit.check(
          result,
          this.view,
          result.seen ? new Map([...this.fs.seen, ...result.seen]) : this.fs.seen,
        ),
        ...(isPartial ? [] : this.findUnused()),
      ]);
    });
  }

  /** Keys, swaps, overlays and limits that matched nothing. While modules wait to be compiled, any of them may yet. */
  findUnused({ isWhole = true } = {}): Diagnostic[] {
    // A tree that `run` or `export` wrote has had them applied.
    if (this.config.applied) return [];
    const problems = [
      ...(isWhole ? findUnused(this.notes, this.view.pipeline) : []),
      ...this.checkRules(true, isWhole).warnings,
    ];
    return this.applyStrict(asWarnings('unused', problems));
  }

  /** Call it once the host has emptied the output folder, if it does, and before `names` are written. */
  beforeWrite(folder: string, names: string[], fs?: FileSystem): Diagnostic[] {
    // An output file in the project's own folder does not make all of that ship.
    const shipsReport =
      this.reportFile && isWithin(folder, this.reportFile) && !isWithin(folder, this.view.root);
    const reason = 'report is inside the output folder, from where it would ship. Put it elsewhere.';
    if (shipsReport) return asErrors('config', invalidOptions('variant', reason));
    return this.applyStrict(fromDisk(() => this.audit.checkLeftovers(folder, names, this.startTime, fs)));
  }

  /** Audits what other plugins have written into the folder since `start`. Call it last, but before `close`. */
  afterWrite(folder: string, fs?: FileSystem): Diagnostic[] {
    return fromDisk(() =>
      this.applyStrict([
        ...asErrors('source-overwritten', this.fs.guard.settle()),
        ...this.audit.checkLateFiles(folder, this.startTime, fs),
      ]),
    );
  }

  report(): VariantReport {
    return createReport(this.notes, this.ledger.replacements(), this.view.pipeline);
  }

  /** `part` goes before the extension, for a host that makes several builds of one variant. */
  writeReport(part?: string): void {
    if (this.reportFile === undefined) return;
    const { dir, name, ext } = path.parse(this.reportFile);
    writeReport(path.join(dir, part ? `${name}.${part}${ext}` : name + ext), this.report());
  }

  applyStrict(diagnostics: Diagnostic[]): Diagnostic[] {
    return this.view.variant.strict ? diagnostics.map((one) => ({ ...one, severity: 'error' })) : diagnostics;
  }

  /** Adds what only this class knows of a module. */
  private complete(module: BuiltModule): void {
    if (this.notes.has(module.file!) && this.unchanged.has(module.file)) module.isUnchanged = true;
    const records = module.file === undefined ? undefined : this.reads.get(module.file);
    if (!records) return;
    const makesCss = module.isStylesheet ?? isStylesheet(module.file!);
    const reads = [...records.values()].flatMap(({ file, tool, isServed, isStatOnly }) =>
      file && !isStatOnly ? { file, tool: tool!, isServed, isSeen: true } : [],
    );
    module.reads = [...(module.reads ?? []), ...markIncluded(reads, module.file, makesCss)];
  }

  private checkRules(asksOthers = false, isWhole = true): ReturnType<typeof diagnose> {
    const { ledger, limits, view } = this;
    const { overlays, links } = view.pipeline;
    const { swaps = [], overlays: given = [], limits: limited = [] } = view.variant;
    const options = { swaps, overlays: given, limits: limited };
    const isUsedElsewhere = asksOthers ? new UsedElsewhere(view.pipeline).rule : undefined;
    return diagnose({ options, overlays, limits, ledger, disk: view.disk, links, isUsedElsewhere }, isWhole);
  }
}
