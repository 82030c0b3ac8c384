/** The line of a message that gives the shortest way from an entry to a module. `nameOf` leaves a module out by giving nothing. */
export function describeChain<Module>(
  target: Module,
  importersOf: (module: Module) => Iterable<Module>,
  nameOf: (module: Module) => string | undefined,
): string {
  const routes = new Map([[target, [target]]]);
  let chain = [target];
  // In a circle of imports with no entry, the longest route stands in.
  for (const [module, route] of routes) {
    chain = route;
    const importers = [...importersOf(module)];
    if (importers.length === 0) break;
    for (const importer of importers) if (!routes.has(importer)) routes.set(importer, [importer, ...route]);
  }
  return describeRoute(chain.flatMap((module) => nameOf(module) ?? []));
}

export const describeRoute = (names: string[]): string =>
  `Imported through: ${[...new Set(names)].join(' → ')}`;
