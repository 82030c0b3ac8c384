// The members of a loader's `this` that start with an underscore. thread-loader and Rspack have only some.
import type { LoaderContext } from '../loaderContext';

type Compilation = LoaderContext['_compilation'];

export const compilationOf = (context: LoaderContext): Compilation => context._compilation;

export const moduleOf = (context: LoaderContext): LoaderContext['_module'] => context._module;

export const runsOnRspack = ({ _compiler }: LoaderContext): boolean =>
  _compiler !== undefined && 'rspack' in _compiler;

/** `output.publicPath`, if it is known before the bundle runs. */
export function publicPathOf(compilation: Compilation): string | undefined {
  const publicPath = compilation?.outputOptions?.publicPath;
  return typeof publicPath === 'string' && publicPath !== 'auto' && !publicPath.includes('[')
    ? publicPath
    : undefined;
}
