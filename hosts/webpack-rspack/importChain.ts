import type { Compilation, Module } from 'webpack';

/**
 * The shortest way from an entry to `target` by imports that tree shaking has kept, `target` last.
 * It keeps none of a module whose constants are inlined.
 */
export function importChain({ moduleGraph }: Compilation, target: Module, isInlined = false): Module[] {
  const routes = new Map([[target, [target]]]);
  for (const [module, route] of routes) {
    for (const connection of moduleGraph.getIncomingConnections(module)) {
      if (connection.getActiveState(undefined) === false && !(isInlined && module === target)) continue;
      const { originModule, resolvedModule } = connection;
      // webpack links past a file that only re-exports, but that file is where the user will look.
      const rest = resolvedModule === module ? route : [resolvedModule, ...route];
      if (!originModule) return rest;
      if (!routes.has(originModule)) routes.set(originModule, [originModule, ...rest]);
    }
  }
  return [target];
}

/** Why tree shaking kept the module, as far as webpack says. */
export function reasonsToKeep({ moduleGraph, requestShortener }: Compilation, module: Module): string[] {
  const reasons = moduleGraph
    .getOptimizationBailout(module)
    .map((reason) => (typeof reason === 'function' ? reason(requestShortener) : reason))
    .filter((reason) => !reason.startsWith('ModuleConcatenation'));
  return [...new Set(reasons)];
}
