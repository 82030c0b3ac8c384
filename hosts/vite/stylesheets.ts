// Vite resolves `@import`, `@use`, `composes` and `url()` without asking any plugin. Only aliases reach there.
import fs from 'node:fs';
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import type { BuiltModule, Read } from '../../variants/audit/buildResult';
import type { Resolve } from '../../variants/imports/routeImport';
import type { VariantBuild } from '../../variants/build';
import { findFile } from '../../variants/layers/findFile';
import { hasScheme } from '../../variants/layers/requests';
import { fileOf, splitQuery } from '../rollup/modules';
import type { Context, ResolveOptions } from '../rollup/types';
import type { Copies } from './copies';
import type { AliasResolver, Config, Transform } from './types';

export class Stylesheets {
  /** By module: the CSS that Vite made of it, and the files that it read for that. */
  readonly built = new Map<string, Partial<BuiltModule>>();
  /** By file, the others that the variant made it from. */
  private readonly dependencies = new Map<string, Set<string>>();
  /** By file, its copy for Tailwind's plugin, which inlines imports before Vite sees them. */
  private readonly inlined = new Map<string, string>();
  private isAttached = false;

  constructor(
    private readonly session: VariantBuild,
    private readonly copies: Copies,
    private readonly config: Config,
  ) {}

  /** Call it once Vite has set up its alias plugin for scripts, which a resolver of ours would slow down. */
  attach(): void {
    if (this.isAttached) return;
    this.isAttached = true;
    const { alias } = this.config.resolve;
    const resolve = this.resolve.bind(this);
    const wrapped = [...alias, { find: /^/, replacement: '' }].map(({ customResolver, ...entry }, index) => {
      const own = typeof customResolver === 'object' ? customResolver.resolveId : customResolver;
      const resolver: AliasResolver = async function (request, importer, options) {
        const ask = async (name: string, from: string | undefined): Promise<string | undefined> => {
          const found = await (own
            ? own.call(this, name, from, options)
            : this.resolve(name, from, skipping(options)));
          return typeof found === 'string' ? found : found?.id;
        };
        const isAliased = index < alias.length - 1;
        // A worker's scripts come this way too.
        if (importer && !isScript(importer))
          return (await resolve(request, importer, ask)) ?? (isAliased ? request : null);
        if (own) return own.call(this, request, importer, options);
        return isAliased ? ((await this.resolve(request, importer, skipping(options))) ?? request) : null;
      };
      return { ...entry, customResolver: resolver };
    });
    alias.splice(0, alias.length, ...wrapped);
  }

  /** Hears which files Vite read for each stylesheet, and has it watch the sources of the copies among them. */
  overhear(config: Config): void {
    const plugin = config.plugins.find(({ name }) => name === 'vite:css');
    if (!plugin?.transform) return;
    const hook = typeof plugin.transform === 'function' ? { handler: plugin.transform } : plugin.transform;
    const { copies, dependencies, built, inlined } = this;
    const handler: Transform = async function (code, id, options) {
      const own: Read[] = [];
      const watch = (file: string): void => {
        for (const one of [file, ...(dependencies.get(file) ?? [])]) this.addWatchFile(toSlashes(one));
      };
      const addWatchFile = (read: string): void => {
        const file = copies.sourceOf(path.normalize(read));
        own.push({
          file,
          tool: 'vite:css',
          isServed: copies.served.has(file),
          isIncluded: isIncluded(file, code),
        });
        watch(file);
      };
      // Which stylesheet holds which of these is not known.
      for (const file of [...inlined.keys()].filter((one) => fs.existsSync(one))) {
        own.push({ file, tool: 'Tailwind', isServed: true });
        watch(file);
      }
      const context = new Proxy(this, {
        get: (target, key: keyof Context) => {
          const value = key === 'addWatchFile' ? addWatchFile : (Reflect.get(target, key) as unknown);
          return typeof value === 'function' ? (value.bind(target) as unknown) : value;
        },
      });
      const result = (await hook.handler.call(context, code, id, options)) as { code: string } | undefined;
      if (result)
        built.set(id, { content: () => result.code, reads: own, tool: 'vite:css', isStylesheet: true });
      return result;
    };
    // A PostCSS plugin such as Tailwind's also names the files that it only scans.
    const isIncluded = (file: string, code: string): boolean =>
      copies.served.has(file) || (/\.styl(?:us)?$/.test(file) && /@(?:import|require)/.test(code));
    plugin.transform = { ...hook, handler };
  }

  /** Tailwind resolves its imports again only when a file that it read is newer. */
  noteChange(file: string): void {
    if (!isStylesheet(file) || this.copies.ownerOf(file)) return;
    const now = new Date();
    for (const copy of this.inlined.values()) this.copies.touch(copy, now);
  }

  private async resolve(
    source: string,
    importer: string,
    ask: (request: string, importer: string) => Promise<string | undefined>,
  ): Promise<string | undefined> {
    const { session, copies } = this;
    const { view } = session;
    const [written, query] = splitQuery(source);
    if (hasScheme(written) || written.startsWith('#')) return ask(source, importer);
    // Sass gives no importer for a relative load, and Less only a folder. A copy's own folder tells.
    // So it does for a url() that was rebased from a copy to the stylesheet that imports it.
    const target = path.resolve(path.dirname(importer), written);
    const isIntoCopy =
      copies.ownerOf(target) !== undefined &&
      (path.isAbsolute(written) || !copies.ownerOf(path.normalize(importer)));
    const issuer = copies.ownerOf(isIntoCopy ? target : path.normalize(importer)) ?? fileOf(importer) ?? '';
    const name = isIntoCopy ? copies.sourceOf(target) : written;

    const resolve: Resolve<string> = async (request, from) => {
      const beside = path.resolve(path.dirname(from), request);
      const answer =
        (await ask(toSlashes(request), toSlashes(from))) ?? findFile(beside, true, view.router.has);
      return answer === undefined ? undefined : { answer, file: fileOf(answer) };
    };
    const found = (await session.route(name, issuer, { resolve })) ?? (await resolve(name, issuer));
    if (found?.file === undefined) return found?.answer;
    if (found.file === false) return toSlashes(copies.emptyFor(path.extname(name) ? name : issuer));
    const { file } = found;
    if (view.disk.stat(file) !== 'file' || SCRIPT_EXTENSION.test(file))
      return found.answer ?? toSlashes(file);

    const listener = {
      addWatchFile: (other: string) =>
        void getOrCreate(this.dependencies, file, () => new Set<string>()).add(other),
      warn: (message: string) => this.config.logger.warn(message),
    };
    // What stands in for a partial may load that partial, and only its copy says who is asking.
    const isStandIn = found.answer === undefined || view.pipeline.overlays.layerOf(file) !== undefined;
    const isInlined = isPlaceholder(importer);
    const isAlwaysCopied = isInlined
      ? view.pipeline.mayBeReplaced(file) || isStandIn
      : isStandIn && !file.endsWith('.css');
    const copy = copies.pathFor(file, listener, { isAlwaysCopied: isAlwaysCopied && isStylesheet(file) });
    if (isInlined && copy !== file) this.inlined.set(file, copy);
    return toSlashes(copy) + query;
  }
}

/** Tailwind's importer is a script that does not exist, in the stylesheet's folder. */
const isPlaceholder = (importer: string): boolean => path.parse(importer).name === '__placeholder__';

const isScript = (importer: string): boolean =>
  SCRIPT_EXTENSION.test(splitQuery(importer)[0]) && !isPlaceholder(importer);

const skipping = (options: ResolveOptions): ResolveOptions => ({ ...options, skipSelf: true });
