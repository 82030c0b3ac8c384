import nodeFs from 'node:fs';
import path from 'node:path';
import type { LoaderName } from '../../loaders/aliases';
import { candidatesFor } from '../../loaders/file-replace/findReplacement';
import { VariantError } from '../../shared/errors';
import type { Declare, FileSystem } from '../../shared/files/files';
import { relativePath } from '../../shared/files/paths';
import { createJob, type Job, type Note, type Source } from '../../shared/steps/job';
import { runSteps, type Step } from '../../shared/steps/step';
import { decodeText } from '../../shared/text/encoding';
import { languageOf } from '../../shared/text/languageOf';
import { mapEdits, readMap, type SourceMap } from '../../shared/text/sourceMaps';
import type { Variant } from '../config/resolveVariant';
import { Disk } from '../files/disk';
import { Layers } from '../layers/layers';
import type { Spelling } from '../layers/otherNames';
import { Router } from '../layers/router';
import { noteHandedOut } from './handedOut';
import type { Pipeline } from './pipeline';

/** Hears what goes into an answer. Each is called before anything that depends on it can fail. */
export interface Observer {
  /** A file that was read or found, a path that was looked for in vain, or a folder that was listed. */
  dependency?: Declare;
  /** The answer read `process.env` or called a function of the config, so it can change while the key does not. */
  volatile?(): void;
  /** Default: `process.emitWarning`. */
  warning?(warning: VariantError): void;
  /** What a step did to `file`. */
  note?(note: Note, file: string): void;
}

export interface RunOptions {
  /** Default: the file as it is on disk. */
  source?: Source;
  job?: Partial<Job>;
  /** Wraps or replaces a step, or leaves it out by returning nothing. Layers always merge. */
  adapt?: (step: Step, name: LoaderName) => Step | undefined;
}

/** The source tree as one variant sees it. Paths are absolute or from the context. */
export interface VariantView {
  readonly name: string;
  /** Changes whenever the variant's settings do. */
  readonly key: string;
  /** What the file holds. Throws if no layer has it. */
  read(file: string): Buffer;
  /** The file that stands for a path: `false` if it is swapped for nothing, and undefined if no layer has it. */
  locate(file: string, from?: string): string | false | undefined;
  /** The sorted names in all layers of a folder. */
  list(folder: string): string[];
  /** Runs the variant's steps on a file's text. Undefined if nothing changes. */
  transform(source: string | Buffer, file: string): { code: string; map: SourceMap } | undefined;
  forbids(file: string): boolean;
  /** Runs `ask`, which must be synchronous, and tells the observer what its answers depended on. */
  observe<T>(observer: Observer, ask: () => T): T;
  /** The same view, remembering which files exist. Quicker, for the time of one build. */
  snapshot(): VariantView;
}

export class View implements VariantView {
  readonly name: string;
  readonly root: string;
  readonly variant: Variant;
  readonly disk: Disk;
  readonly layers: Layers;
  readonly router: Router;
  private observer: Observer | undefined;
  private depth = 0;

  /** Without a file system of its own, the view looks at the disk afresh for each question. */
  constructor(
    readonly pipeline: Pipeline,
    private readonly frozen?: Disk,
  ) {
    ({ root: this.root, variant: this.variant } = pipeline);
    this.name = this.variant.name;
    this.disk = frozen ?? new Disk(nodeFs, this.root);
    this.layers = new Layers(pipeline.overlays, this.disk, pipeline.links);
    this.router = new Router(this.layers, pipeline.swaps, this.root);
  }

  get key(): string {
    return this.pipeline.key();
  }

  snapshot(fs: FileSystem = nodeFs): View {
    return new View(this.pipeline, new Disk(fs, this.root));
  }

  observe<T>(observer: Observer, ask: () => T): T {
    const outer = this.observer;
    [this.observer, this.disk.declare] = [observer, observer.dependency];
    try {
      return ask();
    } finally {
      [this.observer, this.disk.declare] = [outer, outer?.dependency];
    }
  }

  read(file: string): Buffer {
    return this.answer(() => {
      const found = this.locate(file);
      if (found === false) return Buffer.alloc(0);
      if (found !== undefined) {
        noteHandedOut(this.name, found);
        return Buffer.from(this.run(found, { job: { keepsEncoding: () => true } }).content);
      }
      const error = new VariantError(`There is no such file in variant "${this.name}". Check the path.`);
      throw Object.assign(error.inFile(this.nameOf(this.absolute(file))), { code: 'ENOENT' });
    });
  }

  locate(file: string, from?: string, spelling?: Spelling): string | false | undefined {
    return this.answer(() => {
      const issuer = from === undefined ? '' : this.absolute(from);
      const route = this.router.route(
        this.disk.ownSpellingOf(this.absolute(file)),
        { request: '', issuer },
        spelling,
      );
      if (route?.isVolatile) this.observer?.volatile?.();
      return route && this.router.requireFile(route);
    });
  }

  list(folder: string): string[] {
    return this.answer(() => [...this.layers.entriesOf(this.absolute(folder)).keys()].sort());
  }

  transform(given: string | Buffer, file: string): { code: string; map: SourceMap } | undefined {
    const source = { content: given, origin: this.absolute(file) };
    noteHandedOut(this.name, source.origin);
    const result = this.run(source.origin, { source, job: { sourceMap: true, keepsEncoding: () => false } });
    if (result === source) return undefined;
    const code = decodeText(result.content).text;
    // Directives move nothing, so they leave no map; a host that got none would show the raw file.
    return { code, map: readMap(result.map) ?? mapEdits(code, [], result.origin) };
  }

  /** As the audit judges it: by what the module holds. */
  forbids(file: string): boolean {
    return this.pipeline.isForbidden(this.contentOf(this.absolute(file)));
  }

  /** The files that stand for a path of any layer, top first; none if it exists in no layer. */
  layersOf(file: string): string[] {
    return this.answer(() => this.router.layersOf(file));
  }

  /** True only if no other file takes its place, nor it another's. It is quick, and declares nothing. */
  keepsItsPlace(file: string): boolean {
    const { pipeline, layers, disk } = this;
    return (
      pipeline.fileRuleFor(file) === undefined &&
      pipeline.swaps.matchFile(file).length === 0 &&
      this.answer(() => layers.standsAlone(disk.ownSpellingOf(file), 'exact'))
    );
  }

  /** The file that a module's bytes come from: its replacement, which may be missing, or itself. */
  contentOf(file: string): string {
    const rule = this.pipeline.fileRuleFor(file);
    if (!rule) return file;
    return this.answer(() => {
      const content = /hash/i.test(rule.replacement) ? this.disk.read(file) : '';
      const candidates = candidatesFor({ content, origin: file }, rule, createJob(file, this.root, {}));
      return candidates.find(this.disk.isFile) ?? candidates[0]!;
    });
  }

  /** The files that a module's text is made of, top first. */
  partsOf(file: string): string[] {
    const beneath = (): string[] => this.pipeline.merges.beneath(file).filter(this.disk.isFile);
    return [file, ...this.answer(beneath)].map((part) => this.contentOf(part));
  }

  /**
   * The variant's steps on one module, which is not looked for in other layers. Returns the source itself if none
   * changes it. The Sass asset map is left out, as it belongs to a build's entry stylesheets.
   */
  run(file: string, { source, job, adapt = (step) => step }: RunOptions = {}): Source {
    const { observer, pipeline, disk } = this;
    const steps = pipeline
      .usesFor(file)
      .filter(({ name }) => name !== 'sass-asset-map')
      .flatMap((use) =>
        use.name === 'merge' ? pipeline.stepOf(use) : (adapt(pipeline.stepOf(use), use.name) ?? []),
      );
    const settings: Partial<Job> = {
      files: disk.files,
      keepsEncoding: () => !['js', 'css'].includes(languageOf(file)),
      dependsOn: (influence) => influence === 'outside' && observer?.volatile?.(),
      ...(observer?.warning && { warn: (warning) => observer.warning!(warning) }),
      ...(observer?.note && { note: (note) => observer.note!(note, file) }),
      ...job,
    };
    // A variant has no step that waits.
    return runSteps(steps, source ?? this.sourceOf(file), createJob(file, this.root, settings)) as Source;
  }

  /** The file as it was written. */
  sourceOf(file: string): Source {
    return { content: this.disk.read(file), origin: file };
  }

  /** The path from the context, as messages and reports give it. */
  nameOf(file: string): string {
    return relativePath(this.root, file);
  }

  /** The path as a bundler names it, where the context is a link. */
  absolute(file: string): string {
    return this.pipeline.withRealRoot(path.resolve(this.root, file));
  }

  private answer<T>(find: () => T): T {
    if (this.frozen) return find();
    if (this.depth++ === 0) this.disk.forget();
    try {
      return find();
    } finally {
      this.depth--;
    }
  }
}
