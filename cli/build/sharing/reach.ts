// How much of the build a module's loaders have looked at, beyond files and their own options.
import type { Compilation, LoaderContext, Module } from 'webpack';
import { isForeign, packageNameOf } from '../../../shared/bundler/chain';
import { loadersOf } from '../../../shared/bundler/internals/buildInfo';
import { moduleHooksOf } from '../../../shared/bundler/internals/compilation';
import type { LoaderEntry } from '../../../shared/bundler/loaderContext';

/** A loader that has the compiler may read anything there, or leave something that a later build would miss. */
export const REACH = { files: 0, surroundings: 1, compiler: 2 } as const;

export type Reach = (typeof REACH)[keyof typeof REACH];

const MEMBERS: Record<string, Reach> = {
  resolve: REACH.surroundings,
  getResolve: REACH.surroundings,
  loadModule: REACH.compiler,
  importModule: REACH.compiler,
  _compiler: REACH.compiler,
  _compilation: REACH.compiler,
};

const STYLE_LOADER = /^(?:(?:css|style|sass|less|stylus|postcss|vue)-loader|mini-css-extract-plugin)$/;

/** How far a loader goes at most, where that is known from its source. */
function limitOf(entry: LoaderEntry): Reach {
  if (!isForeign(entry)) return REACH.files;
  const name = packageNameOf(entry);
  // When it checks types, it reports errors and emits declarations for the whole program, if it runs at all.
  if (name === 'ts-loader' && (entry.options as { transpileOnly?: boolean } | undefined)?.transpileOnly)
    return REACH.files;
  return STYLE_LOADER.test(name) ? REACH.surroundings : REACH.compiler;
}

/** Returns the reach of each module that is built in the compilation. */
export function trackReach(compilation: Compilation): (module: Module) => Reach {
  const reaches = new WeakMap<Module, Reach>();
  // A generator writes the names of an asset's files into the module.
  const reachOf = (module: Module): Reach =>
    reaches.get(module) ?? (/^(?:javascript|json)/.test(module.type) ? REACH.files : REACH.surroundings);

  moduleHooksOf(compilation).loader.tap(
    { name: 'variant-loaders build', stage: Infinity },
    (given, module) => {
      if (!loadersOf(module).some(isForeign)) return;
      const context = given as LoaderContext<unknown>;
      for (const [member, reach] of Object.entries(MEMBERS)) {
        let value: unknown = Reflect.get(context, member);
        const get = (): unknown => {
          const entry = context.loaders?.[context.loaderIndex] as LoaderEntry | undefined;
          if (entry) reaches.set(module, Math.max(reachOf(module), Math.min(reach, limitOf(entry))) as Reach);
          return value;
        };
        const set = (other: unknown): unknown => (value = other);
        Object.defineProperty(context, member, { configurable: true, enumerable: true, get, set });
      }
    },
  );
  return reachOf;
}
