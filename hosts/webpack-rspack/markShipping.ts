import { describeRoute, type BuiltModule, type Pipeline } from '../../variants';

const INLINED = 'The bundler copied a constant of it into its importers.';

/** What webpack or Rspack knows of a module. It is asked only of one that may be forbidden. */
export interface Graph<Module> {
  hasUsedExport(module: Module): boolean;
  /** The names from an entry to the module. */
  routeTo(module: Module, isInlined: boolean): string[];
  reasonsToKeep?(module: Module): string[];
}

/** Sets whether a module ships, and why. Concatenation rewires the imports, so the chain is taken now. */
export function markShipping<Module>(
  described: BuiltModule,
  module: Module,
  isInChunk: boolean,
  graph: Graph<Module>,
  pipeline: Pipeline,
): void {
  described.isShipped = isInChunk;
  described.explain = undefined;
  // A module that is in no chunk has a used export only if its value was inlined.
  if (!mayBeForbidden(described, pipeline) || !(isInChunk || graph.hasUsedExport(module))) return;
  const reasons = isInChunk ? (graph.reasonsToKeep?.(module) ?? []) : [INLINED];
  const lines = [describeRoute(graph.routeTo(module, !isInChunk)), ...reasons];
  described.isShipped = true;
  described.explain = () => lines;
}

function mayBeForbidden({ file, reads = [] }: BuiltModule, pipeline: Pipeline): boolean {
  if (file === undefined || !pipeline.mayForbid) return false;
  const held = [file, ...reads.flatMap((read) => (read.isIncluded ? read.file : []))];
  return held.some((one) => pipeline.isForbidden(one) || pipeline.fileRuleFor(one));
}
