import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { invalidOptions } from '../../shared/options/validateOptions';
import type { Note, Source } from '../../shared/steps/job';
import { Audit } from '../audit';
import type { Build, Finding } from '../audit/build';
import { findUnused } from '../audit/findUnused';
import type { VariantOptions } from '../config/choice/schema';
import type { ConfigFile } from '../config/loadConfig';
import type { VariantsConfig } from '../config/schema';
import { diagnose, type Diagnostics } from '../layers/diagnostics';
import type { LinkOptions } from '../layers/folders';
import { Ledger } from '../layers/ledger';
import { createLimits, type LimitRule } from '../layers/limits';
import { openForHost } from '../openForHost';
import { createReport, writeReport, type NotesByFile } from '../report';
import type { View } from '../view';
import { refuseKeys, type Refusals } from './refuseKeys';

export interface Host {
  /** As users know it: `Vite`. */
  name: string;
  root: string;
  refusals: Refusals;
  links?: LinkOptions;
}

/** How a host hears of what went into one file. */
export interface Listener {
  addWatchFile(file: string): void;
  warn(message: string): void;
}

export interface Serving {
  /** Default: the file as it is on disk. */
  source?: Source;
  sourceMap?: boolean;
  /** The result is written out as bytes. */
  isCopied?: boolean;
  /** Gives a file that was read and left as it is too, which spares the host a second read. */
  evenIfUnchanged?: boolean;
}

/** One variant in one host, from build to build: it serves files, keeps what was done to them, and judges the result. */
export class Session {
  /** The source tree as of the last `refresh`. */
  view: View;
  ledger = new Ledger();
  readonly limits: LimitRule[];
  readonly configFile: ConfigFile | undefined;
  /** With all of its variants. */
  readonly config: VariantsConfig;
  private readonly reportFile: string | undefined;
  private readonly audit: Audit;
  private notes: NotesByFile = new Map();
  private readonly unchanged = new Set<string | undefined>();
  private findings: Finding[] = [];

  constructor(options: VariantOptions, host: Host) {
    const { view, configFile, reportFile } = openForHost(options, host.root, host.links);
    refuseKeys(view.variant, host.name, host.refusals);
    [this.view, this.configFile, this.reportFile] = [view.snapshot(), configFile, reportFile];
    this.config = configFile?.config ?? (options.config as VariantsConfig);
    this.audit = new Audit(view);
    this.limits = createLimits(view.variant.limits ?? [], view.root, host.links);
  }

  /** The folders in which a new file can change where an import leads. */
  get overlayFolders(): string[] {
    return this.view.pipeline.overlays.layers.map(({ to }) => to);
  }

  /** Call it when files may have come or gone. */
  refresh(): void {
    this.view = this.view.snapshot();
  }

  /** Starts a build. Throws if the config was edited, or if an overlay is missing. */
  start({ keepsNotes = false, keepsLedger = false } = {}): void {
    this.refresh();
    if (!keepsNotes) this.notes = new Map<string, Note[]>();
    if (!keepsNotes && !keepsLedger) this.ledger = new Ledger();
    const problem = this.configFile?.findEdit() ?? this.diagnose().errors[0];
    if (problem) throw problem;
  }

  /** What the variant makes of a file that was located. Undefined if it leaves the file as it is. */
  serve(
    file: string,
    listener: Listener,
    { source, sourceMap = false, isCopied = false, evenIfUnchanged = false }: Serving = {},
  ): Source | undefined {
    const { view } = this;
    if (view.pipeline.overlays.layerOf(file)) this.ledger.markedFiles.add(file);
    if (view.pipeline.usesFor(file).length === 0) return undefined;
    const notes: Note[] = [];
    this.notes.set(file, notes);
    this.unchanged.delete(file);
    const given = source ?? view.sourceOf(file);
    const result = view.observe(
      {
        dependency: (kind, other) => kind === 'file' && other !== file && listener.addWatchFile(other),
        note: (note) => notes.push(note),
        warning: (warning) => {
          if (view.variant.strict) throw warning;
          listener.warn(warning.message);
        },
      },
      () => view.run(file, { source: given, job: { sourceMap, keepsEncoding: () => isCopied } }),
    );
    if (result === given && !source) this.unchanged.add(file);
    return result === given && !evenIfUnchanged ? undefined : result;
  }

  /**
   * Audits a build, tells `warn` of its warnings, and gives its errors.
   * `isPartial` is for a build of only some of the app, of which unused keys are to be expected.
   */
  judge(build: Build, warn: (message: string) => void, { isPartial = false } = {}): VariantError[] {
    const { view } = this;
    const severity = view.variant.strict ? 'error' : 'warning';
    const unused = isPartial ? [] : [...findUnused(this.notes, view.pipeline), ...this.diagnose().warnings];
    for (const module of build.modules) module.isUnchanged = this.unchanged.has(module.file);
    this.findings = [
      ...this.audit.judge(build, view),
      ...unused.map((problem): Finding => ({ severity, problem })),
    ];
    return sortOut(this.findings, warn);
  }

  /** Call it before `names` are written, and once the host has emptied the folder, if it does. */
  judgeFolder(folder: string, names: string[], warn: (message: string) => void): VariantError[] {
    // An output file in the project's own folder does not make all of that ship.
    if (this.reportFile && isWithin(folder, this.reportFile) && !isWithin(folder, this.view.root))
      return [
        invalidOptions(
          'variant',
          'report is inside the output folder, from where it would ship. Put it elsewhere.',
        ),
      ];
    return sortOut(this.audit.judgeLeftovers(folder, names), warn);
  }

  /** `part` goes before the extension, for a host that makes several builds of one variant. */
  writeReport(part?: string): void {
    if (this.reportFile === undefined) return;
    const { dir, name, ext } = path.parse(this.reportFile);
    const report = createReport(this.notes, this.ledger.replacements(), this.view.pipeline, this.findings);
    writeReport(path.join(dir, part ? `${name}.${part}${ext}` : name + ext), report);
  }

  private diagnose(): Diagnostics {
    const { ledger, limits, view } = this;
    const { overlays, links } = view.pipeline;
    const { swaps = [], overlays: given = [], limits: limited = [] } = view.variant;
    const options = { swaps, overlays: given, limits: limited };
    return diagnose({ options, overlays, limits, ledger, disk: view.disk, links });
  }
}

function sortOut(findings: Finding[], warn: (message: string) => void): VariantError[] {
  for (const { severity, problem } of findings) if (severity === 'warning') warn(problem.message);
  return findings.flatMap(({ severity, problem }) => (severity === 'error' ? problem : []));
}

/** For a host that stops at the first error. */
export function throwAll(errors: VariantError[]): void {
  if (errors.length > 0) throw new VariantError(errors.map(({ message }) => message).join('\n\n'));
}
