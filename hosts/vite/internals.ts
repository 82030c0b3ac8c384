// All that is assumed of Vite beyond its documented interface.
import path from 'node:path';
import { isWithin, toSlashes } from '../../shared/files/paths';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { splitQuery } from '../rollup/modules';
import type { Vite } from './types';

type Answer = ReturnType<Vite.ResolverFunction>;

/** Vite's own answer for a request in a stylesheet. */
export type AskVite = (request: string, importer: string) => Promise<string | undefined>;

/** Tailwind's importer is a script that does not exist, in the stylesheet's folder. */
export const isTailwind = (importer: string): boolean => path.parse(importer).name === '__placeholder__';

/**
 * Vite resolves `@import`, `@use`, `composes` and `url()` without asking any plugin. Only aliases reach there, and it
 * reads their list late. Call this once it has set up the aliases for scripts, which a resolver would slow down.
 * If the list is not read again, Node's `fs` still serves the files, but one that only an overlay has is not found.
 */
export function resolveStylesWith(
  { resolve: { alias } }: Vite.ResolvedConfig,
  resolve: (request: string, importer: string, ask: AskVite) => Promise<string | undefined>,
): void {
  const last = alias.length;
  const wrapped = [...alias, { find: /^/, replacement: '' }].map(
    ({ customResolver, ...entry }: Vite.Alias, index) => {
      const own = typeof customResolver === 'object' ? customResolver?.resolveId : customResolver;
      const resolver = async function (
        this: ThisParameterType<Vite.ResolverFunction>,
        ...[request, importer, options]: Parameters<Vite.ResolverFunction>
      ): Promise<Answer> {
        const askVite = async (name: string, from?: string): Promise<Answer> =>
          own
            ? own.call(this, name, from, options)
            : this.resolve(name, from, { ...options, skipSelf: true });
        const ask: AskVite = async (name, from) => {
          const found = await askVite(name, from);
          return typeof found === 'string' ? found : found ? found.id : undefined;
        };
        // A worker's scripts come this way too.
        const isStyle = importer && (isTailwind(importer) || !SCRIPT_EXTENSION.test(splitQuery(importer)[0]));
        if (index === last) return (isStyle && (await resolve(request, importer, ask))) || null;
        return (
          (await (isStyle ? resolve(request, importer, ask) : askVite(request, importer))) ??
          (own && !isStyle ? null : request)
        );
      };
      // Vite awaits the answer, though its type does not say so.
      return { ...entry, customResolver: resolver as unknown as Vite.ResolverFunction };
    },
  );
  alias.splice(0, alias.length, ...wrapped);
}

/**
 * The dev server has no hook that may replace plugins, but runs those of this list, which it sorts on first use.
 * If it stops doing so, other plugins read the disk there. A build is not affected.
 */
export function replaceDevPlugins(
  { environments }: Vite.ViteDevServer,
  replace: (plugin: Vite.Plugin) => Vite.Plugin,
): void {
  for (const { plugins } of Object.values(environments)) Object.assign(plugins, plugins.map(replace));
}

/**
 * Vite remembers which module each URL led to, and has no method to forget that.
 * Without the map, an entry that an overlay has begun to cover needs a restart.
 */
export function forgetUrls(graph: Vite.EnvironmentModuleGraph): void {
  (graph as { _unresolvedUrlToModuleMap?: Map<string, unknown> })._unresolvedUrlToModuleMap?.clear();
}

/**
 * The dev server knows the public files from a listing and from its watcher's events.
 * If it ignores this event, the URL of a file that only an overlay has lacks `base` there.
 */
export const announcePublicFile = ({ watcher }: Vite.ViteDevServer, file: string): void =>
  void watcher.emit('add', file);

/**
 * What `server.fs` says of a file. Vite's own function for this cannot be imported from here.
 * Without `fsDenyGlob` no file is allowed, so the dev server gives a changed asset as it is on disk.
 */
export function mayServe(config: Vite.ResolvedConfig, file: string): boolean {
  const { strict, allow } = config.server.fs;
  const isDenied = (config as { fsDenyGlob?(file: string): boolean }).fsDenyGlob?.(toSlashes(file)) ?? true;
  return !strict || (!isDenied && allow.some((folder) => isWithin(path.resolve(folder), file)));
}

/**
 * Switches off Vite's copying of the public folder, after other plugins have read the option. True if it was on.
 * If Vite reads the option earlier, it copies the disk's files, and the audit finds those that the variant lacks.
 */
export function stopCopyingPublicFolder({ build }: Vite.ResolvedEnvironmentOptions): boolean {
  const wasOn = build.copyPublicDir;
  build.copyPublicDir = false;
  return wasOn;
}
