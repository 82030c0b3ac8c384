// Gives the `load` and `transform` hooks of other plugins the variant through Node's `fs`, and notes what they read.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { toSlashes } from '../../shared/files/paths';
import { getOrCreate, isRecord } from '../../shared/objects';
import { fromDisk, markIncluded, type FileRecord, type Read, type VariantBuild } from '../../variants';
import { CSS_PLUGIN, needsNoServing } from './internals';
import { fileOf, NAME } from './modules';
import type { Context } from './types';

type Hook = (this: Context, ...args: unknown[]) => unknown;

/** Also a style block of a component, which has its language at the end of its query. */
export const STYLESHEET_ID = /\.(?:css|less|s[ac]ss|styl(?:us)?|pcss|postcss|sss)(?:$|\?)/;

export interface Substitutes {
  /** The project's file for a path that a tool was given in its place. */
  sourceOf(file: string): string;
  /** For a file that was given in this way, the others that it was made from. */
  served: ReadonlyMap<string, ReadonlySet<string>>;
}

export class ServedHooks {
  /** By module, then by tool and file: what a tool named as a dependency, and did not read through `fs`. */
  private readonly declared = new Map<string, Map<string, Read>>();
  /** By module: the CSS that Vite made of it, and then took out of its code. */
  readonly css = new Map<string, string>();
  /** The modules for which a plugin read or named another file. */
  readonly withReads = new Set<string>();

  constructor(
    private readonly build: VariantBuild,
    private readonly substitutes?: Substitutes,
  ) {}

  declaredBy(id: string): Read[] {
    return markIncluded([...(this.declared.get(id)?.values() ?? [])], fileOf(id), STYLESHEET_ID.test(id));
  }

  /** Call it when a module is loaded again. */
  forget(id: string): void {
    this.declared.delete(id);
  }

  /** For the `plugins` option, which may hold lists and promises. */
  async wrapAll<Option>(given: Option): Promise<Option> {
    const option: unknown = await given;
    const wrapped = Array.isArray(option)
      ? await Promise.all(option.map((one) => this.wrapAll(one)))
      : this.wrap(option);
    return wrapped as Option;
  }

  /** Gives a copy, as the plugin may be in another variant's build too. */
  wrap<Plugin>(plugin: Plugin): Plugin {
    if (!isRecord(plugin) || !(plugin.load || plugin.transform)) return plugin;
    const tool = typeof plugin.name === 'string' ? plugin.name : 'a plugin with no name';
    if (tool.startsWith(NAME) || needsNoServing(tool)) return plugin;
    const copy = Object.assign(Object.create(Object.getPrototypeOf(plugin) as object) as object, plugin);
    for (const [name, idPosition] of [
      ['load', 0],
      ['transform', 1],
    ] as const) {
      const hook = plugin[name];
      const serve = (handler: unknown): Hook => this.serve(tool, handler as Hook, idPosition);
      if (hook)
        Reflect.set(copy, name, isRecord(hook) ? { ...hook, handler: serve(hook.handler) } : serve(hook));
    }
    return copy;
  }

  private serve(tool: string, handler: Hook, idPosition: number): Hook {
    const run = (context: Context, args: unknown[]): unknown => {
      const id = args[idPosition] as string;
      const served = new Set<string>();
      const onRead = (record: FileRecord): void => {
        this.withReads.add(id);
        if (!record.isServed) return;
        if (!record.isStatOnly) {
          served.add(record.asked);
          this.declared.get(id)?.delete(`${tool} ${record.asked}`);
        }
        for (const [kind, file] of record.dependencies)
          if (kind === 'file' && file !== record.asked) context.addWatchFile(toSlashes(file));
        if (record.warnings[0] && this.build.view.variant.strict) throw new VariantError(record.warnings[0]);
        for (const warning of record.warnings) context.warn(warning);
      };
      const addWatchFile = (given: string): void => {
        const file = this.substitutes?.sourceOf(path.normalize(given)) ?? path.resolve(given);
        this.withReads.add(id);
        if (!served.has(file)) this.declare(id, tool, file);
        const parts = this.substitutes?.served.get(file);
        for (const one of parts ? [file, ...parts].map((part) => toSlashes(part)) : [given])
          context.addWatchFile(one);
      };
      const reader = { tool, file: fileOf(id), isStylesheet: STYLESHEET_ID.test(id), onRead };
      return this.build.withServedFs(reader, () => handler.apply(withWatcher(context, addWatchFile), args));
    };
    const keepCss = (id: string, result: unknown): unknown => {
      if (isRecord(result) && typeof result.code === 'string') this.css.set(id, result.code);
      return result;
    };
    return function (...args) {
      const result = run(this, args);
      const makesCss = tool === CSS_PLUGIN && idPosition === 1;
      return makesCss ? Promise.resolve(result).then((css) => keepCss(args[1] as string, css)) : result;
    };
  }

  private declare(id: string, tool: string, file: string): void {
    if (file === fileOf(id) || fromDisk(() => this.build.view.disk.stat(file)) !== 'file') return;
    const isServed = this.substitutes?.served.has(file) ?? false;
    const reads = getOrCreate(this.declared, id, () => new Map<string, Read>());
    reads.set(`${tool} ${file}`, {
      file,
      tool,
      isServed,
      ...(isServed && { isIncluded: STYLESHEET_ID.test(id) }),
    });
  }
}

/** The context's methods may use private fields, so they must be called on the context itself. */
const withWatcher = (context: Context, addWatchFile: Context['addWatchFile']): Context =>
  new Proxy(context, {
    get(target, key) {
      const value: unknown = key === 'addWatchFile' ? addWatchFile : Reflect.get(target, key);
      return typeof value === 'function' ? (value.bind(target) as unknown) : value;
    },
  });
