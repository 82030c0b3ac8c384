// Routes what a stylesheet imports or names.
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { findFile, hasScheme, type Resolved, type VariantBuild } from '../../variants';
import { fileOf, splitQuery } from '../rollup/modules';
import type { Copies } from './copies';
import { isTailwind, resolveStylesWith, type AskVite } from './internals';
import type { Vite } from './types';

export class Stylesheets {
  /** Takes effect once. */
  readonly attach = lazy(() => (resolveStylesWith(this.config, this.resolve.bind(this)), true));
  /** By file, its copy for Tailwind's plugin, which inlines imports before Vite sees them. */
  private readonly inlined = new Map<string, string>();

  constructor(
    private readonly build: VariantBuild,
    private readonly copies: Copies,
    private readonly config: Vite.ResolvedConfig,
  ) {}

  /** Tailwind resolves its imports again only when a file that it read is newer. */
  noteChange(file: string): void {
    if (!isStylesheet(file) || this.copies.ownerOf(file)) return;
    for (const copy of this.inlined.values()) this.copies.touch(copy);
  }

  /** Sass and Less would read these folders past Vite, and sass-embedded past Node's `fs` too. */
  private loadPathsFor(importer: string): string[] {
    const { less, sass, scss } = this.config.css.preprocessorOptions ?? {};
    // Less names only the importer's folder.
    if (path.basename(importer) === '*') return (less as { paths?: string[] } | undefined)?.paths ?? [];
    return (importer.endsWith('.sass') ? sass : scss)?.loadPaths ?? [];
  }

  private async resolve(source: string, importer: string, ask: AskVite): Promise<string | undefined> {
    const { build, copies } = this;
    const { view } = build;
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

    const resolve = async (request: string, from: string): Promise<Resolved<string> | undefined> => {
      const answer =
        (await ask(toSlashes(request), toSlashes(from))) ??
        [path.dirname(from), ...this.loadPathsFor(importer)]
          .map((folder) => findFile(path.resolve(folder, request), true, view.router.has))
          .find(Boolean);
      return answer === undefined ? undefined : { answer, file: fileOf(answer) };
    };
    const found =
      (await build.route(name, issuer, { resolve, isStyle: true })) ?? (await resolve(name, issuer));
    if (found?.file === undefined) return found?.answer;
    if (found.file === false) return toSlashes(copies.emptyFor(path.extname(name) ? name : issuer));
    const { file } = found;
    if (view.disk.stat(file) !== 'file' || SCRIPT_EXTENSION.test(file))
      return found.answer ?? toSlashes(file);

    // What stands in for a partial may load that partial, and only its copy says who is asking.
    const isStandIn = found.answer === undefined || view.pipeline.overlays.standsIn(file);
    const isInlined = isTailwind(importer);
    const isAlwaysCopied = isInlined
      ? view.pipeline.mayBeReplaced(file) || isStandIn
      : isStandIn && !file.endsWith('.css');
    const listener = { addWatchFile: () => {}, warn: (message: string) => this.config.logger.warn(message) };
    const copy = copies.pathFor(file, listener, { isAlwaysCopied: isAlwaysCopied && isStylesheet(file) });
    if (isInlined && copy !== file) this.inlined.set(file, copy);
    return toSlashes(copy) + query;
  }
}
