// What a module's loaders read besides its own file. It is kept with the module, for the cache and for the audit.
import type { Compilation, Compiler, LoaderContext, Module } from 'webpack';
import { storable } from '../../../shared/bundler/bundlerJob';
import { attach, guardCaches } from '../../../shared/bundler/cache/guard';
import { attachmentOf } from '../../../shared/bundler/cache/record';
import { packageNameOf } from '../../../shared/bundler/chain';
import { watchIn } from '../../../shared/bundler/watchedFiles';
import { digestOf } from '../../../shared/files/fingerprint';
import { getOrCreate } from '../../../shared/objects';
import type { Note } from '../../../shared/steps/job';
import { findPartial } from '../../../variants/layers/findPartial';
import type { Observer, View } from '../../../variants/view';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { CurrentView } from '../views';

/** A question to the view, with its answer. */
export interface Lookup {
  asked: string;
  from?: string;
  isExact?: boolean;
  found: string | false | null;
}

/** A file that was handed over as the variant has it. */
export interface Served {
  file: string;
  digest: string;
  notes: Note[];
}

export interface Readings {
  key: string;
  /** An answer may change while the key does not. */
  isVolatile: boolean;
  lookups: Lookup[];
  served: Served[];
  /** Files that the view looked at, which are dependencies whether or not they were loaded. */
  touched: string[];
  /** Files that a loader declared as dependencies, each with that loader's name. */
  declared: [file: string, tool: string][];
  /** The loaders that take their imports from us. */
  wired: string[];
}

const ATTACHMENT = 'readings';

export const readingsOf = (module: Module): Readings | undefined => attachmentOf(module, ATTACHMENT);

/** Takes down one module's readings while its loaders run. */
export class Recorder {
  readonly readings: Readings;
  readonly observer: Observer;
  private readonly declared = new Map<string, string>();
  private readonly addDependency: (file: string) => void;

  constructor(
    readonly view: View,
    readonly context: LoaderContext<unknown>,
  ) {
    const readings: Readings = {
      key: view.key,
      isVolatile: false,
      lookups: [],
      served: [],
      touched: [],
      declared: [],
      wired: [],
    };
    this.readings = readings;
    this.observer = {
      dependency: (kind, path) => {
        if (kind === 'missing') return context.addMissingDependency(path);
        if (kind === 'folder') return context.addContextDependency(path);
        readings.touched.push(path);
        this.addDependency(path);
      },
      volatile: () => (readings.isVolatile = true),
      warning: (warning) => context.emitWarning(storable(warning)),
    };
    this.addDependency = tapDependencies(context, (file) => {
      if (file !== context.resourcePath) getOrCreate(this.declared, file, () => this.tool);
    });
  }

  get tool(): string {
    const entry = this.context.loaders[this.context.loaderIndex];
    return entry ? packageNameOf(entry) : 'a loader';
  }

  locate(asked: string, { from, isExact }: Pick<Lookup, 'from' | 'isExact'>): string | false | undefined {
    const { view } = this;
    const found = view.observe(this.observer, () => view.locate(asked, from, isExact ? 'exact' : undefined));
    this.lookedUp({ asked, from, isExact }, found);
    return found;
  }

  read(file: string | false): Buffer {
    if (file === false) return Buffer.alloc(0);
    const { view } = this;
    // Our loaders have given the warnings about the module's own file.
    const observer =
      file === this.context.resourcePath ? { ...this.observer, warning: () => {} } : this.observer;
    const { content } = view.observe(observer, () => view.run(file, { job: { keepsEncoding: () => true } }));
    this.loaded(file);
    return Buffer.from(content);
  }

  lookedUp(lookup: Omit<Lookup, 'found'>, found: string | false | undefined): void {
    this.readings.lookups.push({ ...lookup, found: found ?? null });
  }

  /** `file` has been handed over. */
  loaded(file: string): void {
    this.readings.served.push(serve(file, this.view, {}));
  }

  /** Undefined if the loaders read nothing else. */
  finish(): Readings | undefined {
    const { readings } = this;
    readings.touched = [...new Set(readings.touched)];
    readings.declared = [...this.declared];
    const { lookups, served, declared, wired } = readings;
    return [lookups, served, declared, wired].some(({ length }) => length > 0) ? readings : undefined;
  }
}

/** Tells `listener` of each file that a loader declares. Returns a way to declare one without telling it. */
function tapDependencies(
  context: LoaderContext<unknown>,
  listener: (file: string) => void,
): (file: string) => void {
  let add = (context as Partial<LoaderContext<unknown>>).addDependency;
  const declare = (file: string): void => {
    listener(file);
    add!(file);
  };
  for (const name of ['addDependency', 'dependency'] as const) {
    if (add) context[name] = declare;
    else {
      // In earlier versions of webpack, the loader runner sets it later.
      const set = (given: typeof declare): void => {
        add = given;
        Object.defineProperty(context, name, { value: declare, writable: true });
      };
      Object.defineProperty(context, name, { configurable: true, enumerable: true, set });
    }
  }
  return (file) => add!(file);
}

function serve(file: string, view: View, observer: Observer): Served {
  const notes: Note[] = [];
  const listener = { ...observer, note: (note: Note) => notes.push(note), warning: () => {} };
  const { content } = view.observe(listener, () => view.run(file, { job: { keepsEncoding: () => true } }));
  return { file, digest: digestOf(content), notes };
}

/** Keeps each module's readings, and rebuilds it when this variant would answer otherwise. */
export function keepReadings(compiler: Compiler, currentView: CurrentView): WeakMap<Module, Recorder> {
  const recorders = new WeakMap<Module, Recorder>();
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      const readings = recorders.get(module)?.finish();
      recorders.delete(module);
      if (readings) attach(compilation, module, ATTACHMENT, readings);
    });
  });
  guardCaches(compiler, (module, compilation) => {
    // Earlier releases kept a record of Sass partials under this name.
    if (attachmentOf(module, 'partials')) return true;
    const readings = readingsOf(module);
    return readings !== undefined && wouldDiffer(readings, currentView(), compilation);
  });
  return recorders;
}

function wouldDiffer(readings: Readings, view: View, compilation: Compilation): boolean {
  if (readings.key === view.key && !readings.isVolatile) return false;
  const observer = { dependency: watchIn(compilation) };
  const answerTo = ({ asked, from, isExact, found }: Lookup): Lookup['found'] => {
    const file = found === null && !isExact ? (findPartial(asked, true, view.layers) ?? asked) : asked;
    return view.locate(file, from, isExact ? 'exact' : undefined) ?? null;
  };
  return (
    view.observe(observer, () => readings.lookups.some((lookup) => answerTo(lookup) !== lookup.found)) ||
    readings.served.some(
      (before) => JSON.stringify(serve(before.file, view, observer)) !== JSON.stringify(before),
    )
  );
}
