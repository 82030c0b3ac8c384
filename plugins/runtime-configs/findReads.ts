// Does not rely on optimization.usedExports, which is off in development and does not say who reads a key.
import type { Compilation, Module, ModuleGraph } from 'webpack';
import {
  isDynamicImport,
  isPresenceTest,
  isReexport,
  isStarReexport,
  referencedPaths,
  unusedPaths,
  type ImportDependency,
  type Path,
} from './dependencies';

/** One place that mentions the config. */
export interface Read {
  /** Null for an entry point. */
  importer: Module | null;
  dependency: ImportDependency;
  /** Undefined where the whole config escapes. */
  key: string | undefined;
  /** False where the code copes with its absence, or another module may supply the name. */
  mustExist: boolean;
  /** False where the key is only named, as in a re-export. */
  needsValue: boolean;
  /** Set where the dependency's source text is an expression for exactly this part of the config. */
  valuePath?: Path;
  /** The re-exporting modules between the config and the importer. */
  route: Module[];
}

interface Target {
  path: Path;
  /** The export is an object that holds the target among other things. */
  isWrapped?: boolean;
  isUncertain?: boolean;
}

/** Says which part of the config, if any, lies at a path in a module's exports. */
type View = (path: Path) => Target | undefined;

const objectView: View = (path) => ({ path });
const namespaceView: View = (path) => ({ path: path[0] === 'default' ? path.slice(1) : path });

const wrapped = (target: Target | undefined): Target | undefined => target && { ...target, isWrapped: true };

/** Every read of the config, followed through re-exports. Call it before webpack optimizes those away. */
export function findReads(compilation: Compilation, configModule: Module): Read[] {
  const { moduleGraph } = compilation;
  const reads: Read[] = [];

  function visit(module: Module, view: View, route: Module[]): void {
    for (const connection of moduleGraph.getIncomingConnections(module)) {
      const { originModule: importer } = connection;
      const dependency: ImportDependency | null = connection.dependency;
      if (!dependency) continue;
      const add = (target: Target | undefined, needsValue: boolean, valuePath?: Path): void => {
        if (!target) return;
        const mustExist = !target.isUncertain && !target.isWrapped && !isPresenceTest(dependency);
        reads.push({ importer, dependency, key: target.path[0], mustExist, needsValue, valuePath, route });
      };

      if (!importer) {
        add(view([]), true);
      } else if (isReexport(dependency)) {
        const isStar = isStarReexport(dependency);
        const outer = isStar
          ? starView(view, dependency, importer, moduleGraph)
          : namedView(view, dependency);
        // Only the first re-export names a key; later ones would repeat its error.
        if (!isStar && view([])?.path.length === 0) add(view(dependency.ids ?? []), false);
        if (outer([]) && !route.includes(importer)) visit(importer, outer, [...route, importer]);
      } else {
        // For the config module itself, webpack has already taken `default` off the paths.
        const referenceView = module === configModule && !isDynamicImport(dependency) ? objectView : view;
        const valuePath = valuePathOf(dependency, view, referenceView);
        for (const path of referencedPaths(compilation, dependency))
          add(referenceView(path), true, valuePath);
        for (const path of unusedPaths(dependency)) add(view(path), false);
      }
    }
  }

  visit(configModule, namespaceView, []);
  return reads;
}

function valuePathOf(dependency: ImportDependency, importView: View, requireView: View): Path | undefined {
  const { type, ids = [], names = [] } = dependency;
  let target: Target | undefined;
  if (type === 'harmony import specifier') target = importView(ids);
  if (type === 'cjs full require') target = requireView(names);
  return target && !target.isWrapped && !target.isUncertain ? target.path : undefined;
}

function namedView(inner: View, { name, ids = [] }: ImportDependency): View {
  return ([first, ...rest]) => {
    if (first === undefined) return wrapped(inner(ids));
    return first === name ? inner([...ids, ...rest]) : undefined;
  };
}

function starView(inner: View, star: ImportDependency, barrel: Module, moduleGraph: ModuleGraph): View {
  const otherSources = barrel.dependencies
    .filter((dependency) => dependency !== star && isStarReexport(dependency))
    .flatMap((dependency) => moduleGraph.getModule(dependency) ?? []);
  return (path) => {
    const [name] = path;
    if (name === undefined) return wrapped(inner(path));
    if (name === 'default' || star.activeExports?.has(name)) return undefined;
    const target = inner(path);
    const isContested = otherSources.some((source) => moduleGraph.isExportProvided(source, name) !== false);
    return target && isContested ? { ...target, isUncertain: true } : target;
  };
}
