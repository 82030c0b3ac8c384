import path from 'node:path';
import { applyEdits } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import {
  describeChain,
  forbiddenImport,
  fromDisk,
  isDependency,
  requireIncluded,
  type Listener,
  type VariantBuild,
} from '../../variants';
import { BundleAudit } from '../rollup/bundleAudit';
import { emptyCodeOf, emptyIdFor, emptyModule } from '../rollup/emptyModule';
import {
  EMPTY,
  fileOf,
  QUIET,
  resolveThrough,
  serveCode,
  watchSuffixes,
  splitQuery,
  type Code,
} from '../rollup/modules';
import type { ResolvedId, ResolveOptions, Rolldown } from '../rollup/types';
import { Assets } from './assets';
import { Copies } from './copies';
import { Output } from './output';
import { packageOf, requireNoRequire } from './packages';
import { Scripts } from './scripts';
import { Stylesheets } from './stylesheets';
import type { Environment, Vite } from './types';

type Context = Rolldown.PluginContext;

/** Marks a file that was reached although another stands for it, so that its URL is not routed again. */
const BENEATH = 'variant-beneath';

const queryOf = (id: string): string => splitQuery(id)[1].replace(new RegExp(`[?&]${BENEATH}$`), '');

export const isBundled = ({ config }: Environment): boolean => config.isBundled ?? config.command === 'build';

/** One variant in one resolved config of Vite's. */
export class Adapter {
  readonly copies: Copies;
  readonly assets: Assets;
  readonly scripts: Scripts;
  readonly stylesheets: Stylesheets;
  readonly audit: BundleAudit;
  readonly output: Output = new Output(this);
  /** For the dev server's work outside any module. */
  readonly devListener: Listener = {
    addWatchFile: () => {},
    warn: (message) => this.config.logger.warn(message),
  };
  isTesting = false;

  /** `inlined` has the installed packages that the server must not leave to Node. */
  constructor(
    readonly build: VariantBuild,
    readonly config: Vite.ResolvedConfig,
    readonly inlined: ReadonlySet<string>,
  ) {
    // The variant's steps must not run on a copy again, and they leave installed files alone.
    const folder = config.cacheDir.includes('node_modules')
      ? 'variant-loaders'
      : 'node_modules/variant-loaders';
    this.copies = new Copies(build, path.resolve(config.cacheDir, folder));
    this.assets = new Assets(build, this.copies, config);
    this.scripts = new Scripts(build, this.assets, config);
    this.stylesheets = new Stylesheets(build, this.copies, config);
    this.audit = new BundleAudit(build, config.root, this.copies);
  }

  async resolve(
    context: Context,
    source: string,
    given: string | undefined,
    options: ResolveOptions,
  ): Promise<ResolvedId | null> {
    // A page's path is its place in the output, so an overlay gives it only its content.
    const isPage =
      source.includes('?html-proxy') || (source.endsWith('.html') && (!given || given.endsWith('.html')));
    if (isPage || source.includes(BENEATH) || this.copies.ownerOf(source)) return null;
    const importer = given && (this.copies.ownerOf(path.normalize(given)) ?? given);
    const { view } = this.build;
    // Vite takes `/src/a.js` from its public folder, or else from its root.
    const inFolder = (folder: string): string =>
      folder && source.startsWith('/') ? path.join(folder, splitQuery(source)[0]) : '';
    const isOnlyInOverlay = (file: string): boolean =>
      file !== '' && !view.disk.isFile(file) && view.router.has(file);
    if (isOnlyInOverlay(inFolder(this.config.publicDir))) return { id: source };
    const rooted = inFolder(this.config.root);
    const request = isOnlyInOverlay(rooted) ? rooted + splitQuery(source)[1] : source;
    const found = await resolveThrough(this.build, context, request, importer, options);
    if (found?.id === EMPTY && !isBundled(context.environment))
      return { id: emptyIdFor(this.textOf(importer), source) };
    const file = found && !found.external && this.config.command === 'serve' && fileOf(found.id);
    if (!file || (view.router.route(file, { request: '', issuer: '' }) ?? { file }).file === file)
      return found;
    return { ...found, id: `${found.id}${found.id.includes('?') ? '&' : '?'}${BENEATH}` };
  }

  /** Before the plugins that load assets and other files that are no scripts. */
  loadEarly(context: Context, id: string): Rolldown.SourceDescription | null {
    if (id.startsWith(EMPTY))
      return isBundled(context.environment) ? emptyModule(context) : { code: emptyCodeOf(id) };
    this.audit.hooks.forget(id);
    const [file, query] = [fileOf(id), queryOf(id)];
    if (file === undefined || isBundled(context.environment)) return null;
    if (!this.assets.isAsset(file, query) || !this.build.view.disk.isFile(file)) return null;
    this.refuseForbidden(context, id, file);
    const code = this.assets.urlModule(file, query, context);
    return code === undefined
      ? null
      : { code, map: { mappings: '' }, moduleType: 'js', moduleSideEffects: false };
  }

  /** After all other plugins, in the place of Vite's read from the disk. Done later, dropped text would stay in source maps. */
  load(context: Context, id: string): Code | null {
    const file = fileOf(id);
    if (file === undefined || this.build.view.disk.stat(file) !== 'file') return null;
    this.audit.loaded.add(id);
    if (!isBundled(context.environment)) return null;
    if (file.endsWith('.html') && !id.includes('?')) return { code: this.page(file, context) };
    const sourceMap = Boolean(context.environment.config.build.sourcemap);
    if (this.config.command === 'build' && this.config.build.watch) watchSuffixes(this.build, context, file);
    const served = serveCode(this.build, context, file, { sourceMap });
    if (served) context.addWatchFile(file);
    return served ?? null;
  }

  /** The dev server reads a file itself, as only it can tell whether `server.fs` allows that. */
  transformInDev(context: Context, code: string, id: string): Code | null {
    const file = fileOf(id);
    const { view } = this.build;
    if (file === undefined || !view.disk.isFile(file) || this.assets.isAsset(file, queryOf(id))) return null;
    this.refuseForbidden(context, id, file);
    if (!isDependency(file, view.root)) requireIncluded(view, file, code);
    else if (
      this.inlined.has(packageOf(file) ?? '') &&
      (this.isTesting || context.environment.config.consumer === 'server')
    )
      requireNoRequire(view, file, code);
    if (!view.pipeline.mayChange(file)) return null;
    // Any other text is the variant's already: a plugin loaded it, or Vite read it on a plugin's behalf.
    const isRaw =
      fromDisk(() => view.disk.read(file)).toString() === code ||
      (this.audit.loaded.has(id) && serveCode(this.build, QUIET, file, {})?.code !== code);
    const source = { content: code, origin: file };
    return (isRaw && serveCode(this.build, context, file, { source, sourceMap: true })) || null;
  }

  /** A page as the variant has it. `html` is what was read for it, if anything was. */
  page(page: string, listener: Listener, html?: string): string {
    const { build } = this;
    const file = build.view.locate(page, undefined, 'exact') ?? page;
    if (file === false) return '';
    listener.addWatchFile(file);
    this.copies.served.set(file, new Set());
    const source =
      file === page && html !== undefined ? { content: html, origin: file } : build.view.sourceOf(file);
    const text = decodeLeniently((build.serve(file, listener, { source }) ?? source).content);
    return applyEdits(text, this.assets.relinkPage(text, page, listener));
  }

  /** As it was written. */
  private textOf(id = ''): string {
    const { view } = this.build;
    const file = fileOf(id);
    return file && view.disk.isFile(file) ? decodeLeniently(view.disk.read(view.contentOf(file))) : '';
  }

  private refuseForbidden(context: Context, id: string, file: string): void {
    const { view } = this.build;
    if (context.environment.mode !== 'dev' || !view.forbids(file)) return;
    const module = context.environment.moduleGraph.getModuleById(id);
    const chain =
      module &&
      describeChain(
        module,
        ({ importers }) => importers,
        (one) => (one.file ? view.nameOf(one.file) : undefined),
      );
    throw forbiddenImport(view, file, chain);
  }
}
