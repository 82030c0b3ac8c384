// The hooks that resolve and load modules. Each has its own place among Vite's plugins.
import { edited, fileOf, NAME } from '../rollup/modules';
import { isBundled, type Adapter } from './adapter';
import { routeFilter } from './routeFilter';
import { LOOKS_AT_DISK } from './scripts';
import type { Environment, Hooks, Vite } from './types';

/** Each call from Rolldown costs time, even of a hook that does nothing. So an environment gets only those it needs. */
export const perEnvironment = (
  name: string,
  enforce: Vite.Plugin['enforce'],
  create: (environment: Environment) => Hooks[],
): Vite.Plugin => ({
  name: `${NAME}:${name}`,
  enforce,
  applyToEnvironment: (environment) =>
    create(environment).map((hooks) => ({ ...hooks, name: `${NAME}:${name}` })),
});

export function modulePlugins(adapterOf: (environment: Environment) => Adapter): Vite.Plugin[] {
  const first = perEnvironment('first', 'pre', (environment) => {
    const adapter = adapterOf(environment);
    const { view } = adapter.build;
    const { command, build } = environment.config;
    const hooks: Hooks = {
      load: {
        filter: { id: { exclude: /^[^\0?]*\.(?:[cm]?[jt]s|[jt]sx)$/ } },
        handler(id) {
          return adapter.loadEarly(this, id);
        },
      },
    };
    if (view.pipeline.hasRoutes)
      hooks.resolveId = {
        order: 'pre',
        // Vite's type has only the filters that its dev server knows. A build passes any on to Rolldown.
        filter: command === 'build' && !build.watch ? (routeFilter(view) as object | undefined) : undefined,
        handler(source, importer, options) {
          return adapter.resolve(this, source, importer, options);
        },
      };
    if (!isBundled(environment))
      hooks.transform = {
        order: 'pre',
        handler(code, id) {
          return adapter.transformInDev(this, code, id);
        },
      };
    return [hooks];
  });

  const scripts = perEnvironment('scripts', undefined, (environment) => [
    {
      transform: {
        filter: { code: LOOKS_AT_DISK },
        handler(code, id) {
          const file = fileOf(id);
          return file
            ? edited(code, id, adapterOf(environment).scripts.editsFor({ code, file, context: this }))
            : null;
        },
      },
    },
  ]);

  const last = perEnvironment('last', 'post', (environment) => [
    {
      load(id) {
        return adapterOf(environment).load(this, id);
      },
    },
  ]);
  return [first, scripts, last];
}
