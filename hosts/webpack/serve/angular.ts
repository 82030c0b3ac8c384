import type { LoaderContext, Module } from 'webpack';
import { loadersOf } from '../../../shared/bundler/internals/buildInfo';
import type { Deliveries } from './toPlugins';

const isAngular = ({ path }: { path: string }): boolean => /[\\/]@ngtools[\\/]webpack[\\/]/.test(path);

/**
 * Angular's plugin compiles a file under the path that it asked us for, while webpack knows the module by the file that
 * stands for that path. Its loader fetches the result by `resourcePath`.
 */
export function emitAsDelivered(
  context: LoaderContext<unknown>,
  module: Module,
  deliveries: () => Deliveries,
): void {
  if (!loadersOf(module).some(isAngular)) return;
  let real = context.resourcePath;
  Object.defineProperty(context, 'resourcePath', {
    configurable: true,
    enumerable: true,
    set: (file: string) => (real = file),
    get: () => {
      const loader = context.loaders[context.loaderIndex];
      if (!loader?.normalExecuted || !isAngular(loader)) return real;
      return [...deliveries()].find(([asked, { file }]) => file === real && asked !== real)?.[0] ?? real;
    },
  });
}
