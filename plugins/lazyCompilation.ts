// With lazyCompilation, a proxy stands in for an entry or import() until the browser asks for it.
import type { Compilation, Compiler } from 'webpack';

/** webpack has the option among its experiments, and Rspack at the top. */
export const compilesLazily = ({ options }: Compiler): boolean =>
  Boolean(options.experiments?.lazyCompilation || (options as { lazyCompilation?: unknown }).lazyCompilation);

/** If so, what has matched nothing may match later. Ask once the modules are finished. */
export function hasUncompiledModules({ compiler, modules }: Compilation): boolean {
  if (!compilesLazily(compiler)) return false;
  // Once a proxy is asked for, it imports its module in a block.
  return [...modules].some(
    (module) => module.identifier().startsWith('lazy-compilation-proxy|') && module.blocks.length === 0,
  );
}
