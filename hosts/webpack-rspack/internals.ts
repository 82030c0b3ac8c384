// What we use of the loader runner, which webpack and Rspack have in common, beyond its documented interface.
import type { LoaderContext } from 'webpack';
import { fromDisk } from '../../variants';

export type Context = LoaderContext<unknown>;
type Method = (...args: unknown[]) => unknown;
type Phase = 'pitch' | 'normal';

/**
 * Calls each loader through `around`, by way of the `normal` and `pitch` of the runner's loader objects.
 * Without those, Node's `fs` is not served, and the audit judges the reads that it sees and that loaders declare.
 */
export function aroundLoaders(context: Context, around: (phase: Phase, run: () => unknown) => unknown): void {
  const intercept = (loader: Context['loaders'][number], index: number): void => {
    for (const phase of (['pitch', 'normal'] as const).filter((name) => name in loader)) {
      let given = loader[phase] as Method | null | undefined;
      let hasRun = false;
      function run(this: unknown, ...args: unknown[]): unknown {
        hasRun = true;
        return around(phase, () => given!.apply(this, args));
      }
      // html-webpack-plugin looks for its own function among the loaders, so only the runner gets ours.
      const get = (): unknown => (given && !hasRun && context.loaderIndex === index ? run : given);
      Object.defineProperty(loader, phase, { get, set: (value: Method) => (given = value) });
    }
  };
  // Rspack has made the list by now. webpack is about to.
  let loaders = context.loaders as Context['loaders'] | undefined;
  loaders?.forEach(intercept);
  const set = (list: Context['loaders']): void => (loaders = list).forEach(intercept);
  Object.defineProperty(context, 'loaders', {
    configurable: true,
    enumerable: true,
    get: () => loaders,
    set,
  });
}

/** Between the last pitch and the first loader, the bundler reads the module's file. Without these flags, it never does. */
export const isReadingResource = ({ loaders }: Context): boolean =>
  loaders.every(({ pitchExecuted, normalExecuted }) => pitchExecuted && !normalExecuted);

/** Tells `listener` of each file that a loader declares. Returns a way to declare one without telling it. */
export function tapDependencies(context: Context, listener: (file: string) => void): (file: string) => void {
  let add = (context as Partial<Context>).addDependency;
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

const kept = new WeakSet<object>();

/**
 * The bundler's caching file system, known by its `purge`, may have taken Node's functions while a build served them.
 * It must never keep a variant's text as the disk's. A file system without a cache needs no such care.
 */
export function keepOnDisk(fileSystem: object): void {
  if (!('purge' in fileSystem) || kept.has(fileSystem)) return;
  kept.add(fileSystem);
  for (const [name, method] of Object.entries<unknown>(fileSystem)) {
    if (typeof method !== 'function' || !/^(?:read|l?stat|realpath)/.test(name)) continue;
    Reflect.set(fileSystem, name, (...args: unknown[]) =>
      fromDisk(() => (method as Method).apply(fileSystem, args)),
    );
  }
}
