// A module's `buildInfo` is saved with it in every cache. Its fields are not webpack's public interface.
import type { Module, NormalModule } from 'webpack';
import type { LoaderEntry } from '../loaderContext';

interface BuildInfo extends Record<string, unknown> {
  cacheable?: boolean;
  valueDependencies?: Map<string, string>;
}

const infoOf = (module: Module): BuildInfo | undefined => module.buildInfo;

/** An object that stays the same until the module is built again. */
export const buildStampOf = (module: Module): object => infoOf(module) ?? {};

export const canStoreIn = (module: object | undefined): module is Module =>
  Boolean(module && infoOf(module as Module));

export const storedIn = <T>(module: Module, key: string): T | undefined => infoOf(module)?.[key] as T;

/** The value is dropped when the module is built again. */
export function storeIn<T>(module: Module, key: string, value: T): T {
  const info = infoOf(module);
  if (info) info[key] = value;
  return value;
}

/** The module is rebuilt by any build that does not declare the same value for the key. */
export function dependOnValue(module: Module, key: string, value: string): void {
  const info = infoOf(module);
  if (info) (info.valueDependencies ??= new Map()).set(key, value);
}

export const rebuildNextTime = (module: Module): void => void storeIn(module, 'cacheable', false);

export const preventConcatenation = (module: Module, reason: string): void =>
  void storeIn(module, 'moduleConcatenationBailout', reason);

/** The files that a module was built from, also when it comes from a cache. */
export function fileDependenciesOf(module: Module): string[] {
  const files = new Set<string>();
  const into = (add: (file: string) => unknown): never =>
    ({ add, addAll: (all: Iterable<string>) => [...all].forEach(add) }) as never;
  const ignored = into(() => {});
  module.addCacheDependencies(
    into((file) => files.add(file)),
    ignored,
    ignored,
    ignored,
  );
  return [...files];
}

/** In running order. For a cached module, webpack puts in the loaders and options of the current config. */
export const loadersOf = (module: Module): LoaderEntry[] =>
  ((module as Partial<NormalModule>).loaders ?? [])
    .map(({ loader, options }) => ({ path: loader, options }))
    .reverse();

/** The files that one of `fileSystemInfo`'s snapshots covers. Throws if it does not say. */
export const filesInSnapshot = (snapshot: unknown): string[] => [
  ...(snapshot as { getFileIterable(): Iterable<string> }).getFileIterable(),
];
