// The parts of a compilation that decide what is taken from a cache. Any of them may be missing.
import type { Compilation, Module, NormalModule } from 'webpack';

type Hooks = ReturnType<typeof NormalModule.getCompilationHooks>;

export const moduleHooksOf = (compilation: Compilation): Hooks =>
  compilation.compiler.webpack.NormalModule.getCompilationHooks(compilation);

/** Rspack also has `compiler.webpack`, and claims a version 5 there. */
export const isWebpack5 = ({ compiler }: Partial<Compilation>): boolean =>
  compiler?.webpack !== undefined && !('rspack' in compiler);

/** Whether we are asked before a cached module is used. If not, what depends on us must not be cached. */
export const canVetCache = (compilation: Compilation): boolean =>
  compilation.valueCacheVersions instanceof Map &&
  compilation.builtModules !== undefined &&
  moduleHooksOf(compilation).needBuild !== undefined;

type StaleCheck = (module: Module) => boolean | Promise<boolean>;

/** A failure counts as stale: the real build reports whatever went wrong. */
export function askSafely(isStale: StaleCheck, module: Module): boolean | Promise<boolean> {
  try {
    const answer = isStale(module);
    return typeof answer === 'boolean' ? answer : answer.catch(() => true);
  } catch {
    return true;
  }
}

/** `isStale` is asked about each cached module that webpack itself finds up to date. */
export function vetCache(compilation: Compilation, name: string, isStale: StaleCheck): void {
  if (!canVetCache(compilation)) return;
  moduleHooksOf(compilation).needBuild.tapAsync(name, (module, _, callback) => {
    // No answer leaves the question to other plugins.
    const tell = (answer: boolean): void => callback(null, answer || undefined);
    const answer = askSafely(isStale, module);
    if (typeof answer === 'boolean') tell(answer);
    else void answer.then(tell);
  });
}

export const declareValue = (compilation: Compilation, key: string, value: string): void =>
  void compilation.valueCacheVersions?.set(key, value);

/** The code that DefinePlugin puts into modules. */
export const definedValuesOf = (compilation: Compilation): string[] =>
  [...(compilation.valueCacheVersions?.values() ?? [])].filter((value) => typeof value === 'string');

/** In this compilation, as opposed to taken from a cache. Where that is unknown, nothing of ours is cached. */
export const wasBuilt = (compilation: Compilation, module: Module): boolean =>
  compilation.builtModules?.has(module) ?? true;

/** Rebuilds modules after their imports were followed, and drops what only their earlier form imported. */
export async function rebuildLate(compilation: Compilation, modules: readonly Module[]): Promise<void> {
  if (modules.length === 0) return;
  const before = reachableIn(compilation);
  for (const module of modules) {
    await new Promise<void>((resolve, reject) => {
      compilation.rebuildModule(module, (error) => (error ? reject(error) : resolve()));
    });
  }
  const after = reachableIn(compilation);
  // webpack emits a module's files and reports its errors whether or not a chunk holds it.
  for (const module of before) if (!after.has(module)) compilation.modules.delete(module);
}

function reachableIn({ entries, globalEntry, moduleGraph }: Compilation): Set<Module> {
  const starts = [globalEntry, ...entries.values()]
    .flatMap(({ dependencies, includeDependencies }) => [...dependencies, ...includeDependencies])
    .flatMap((dependency) => moduleGraph.getModule(dependency) ?? []);
  return withImports(moduleGraph, starts);
}

export function withImports(moduleGraph: Compilation['moduleGraph'], starts: Iterable<Module>): Set<Module> {
  const reached = new Set(starts);
  for (const module of reached) {
    for (const { module: imported } of moduleGraph.getOutgoingConnections(module)) {
      if (imported) reached.add(imported);
    }
  }
  return reached;
}
