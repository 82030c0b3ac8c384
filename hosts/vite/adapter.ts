import path from 'node:path';
import { applyEdits } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import { forbiddenImport, requireIncluded } from '../../variants/build/guardModule';
import { describeChain } from '../../variants/build/importChain';
import type { Listener, VariantBuild } from '../../variants/build';
import { isDependency } from '../../variants/view/pipeline';
import { EMPTY, emptyCodeOf, emptyIdFor, emptyModule } from '../rollup/emptyModule';
import { fileOf, resolveThrough, serveCode, splitQuery, type Code } from '../rollup/modules';
import type { ResolvedId, ResolveOptions } from '../rollup/types';
import { Assets } from './assets';
import { Copies } from './copies';
import { Scripts } from './scripts';
import { Stylesheets } from './stylesheets';
import type { Config, Context, DevEnvironment } from './types';

/** Marks a file that was reached although another stands for it, so that its URL is not routed again. */
const BENEATH = 'variant-beneath';

/** The file of a `<script src>`, `<template src>` or `<style src>`, which Vue's plugin would read from the disk. */
const VUE_SOURCE = /\?vue&.*\bsrc=/;

const queryOf = (id: string): string => splitQuery(id)[1].replace(new RegExp(`[?&]${BENEATH}$`), '');

/** One variant in one resolved config of Vite's. */
export class Adapter {
  readonly copies: Copies;
  readonly assets: Assets;
  readonly scripts: Scripts;
  readonly stylesheets: Stylesheets;
  /** The modules that no other plugin loaded. */
  readonly loaded = new Set<string>();

  constructor(
    readonly session: VariantBuild,
    readonly config: Config,
  ) {
    this.copies = new Copies(session, path.resolve(config.cacheDir, 'variant-loaders'));
    this.assets = new Assets(session, this.copies, config);
    this.scripts = new Scripts(session, this.assets, config);
    this.stylesheets = new Stylesheets(session, this.copies, config);
  }

  async resolve(
    context: Context,
    source: string,
    given: string | undefined,
    options: ResolveOptions,
  ): Promise<ResolvedId | null> {
    // A page's path is its place in the output, so an overlay gives it only its content.
    if (source.includes(BENEATH) || /\.html(?:$|\?html-proxy)/.test(source) || this.copies.ownerOf(source))
      return null;
    const importer = given && (this.copies.ownerOf(path.normalize(given)) ?? given);
    // Vite takes `/src/a.js` from its root.
    const rooted = source.startsWith('/') ? path.join(this.config.root, splitQuery(source)[0]) : '';
    const isOnlyInOverlay =
      rooted !== '' && !this.session.view.disk.isFile(rooted) && this.session.view.router.has(rooted);
    const request = isOnlyInOverlay ? rooted + splitQuery(source)[1] : source;
    const found = await resolveThrough(this.session, context, [request, importer, options]);
    if (found?.id === EMPTY && !isBundled(context, this.config))
      return { id: emptyIdFor(this.textOf(importer), source) };
    const file = found && !found.external && this.config.command === 'serve' && fileOf(found.id);
    if (
      !file ||
      (this.session.view.router.route(file, { request: '', issuer: '' }) ?? { file }).file === file
    )
      return found;
    return { ...found, id: `${found.id}${found.id.includes('?') ? '&' : '?'}${BENEATH}` };
  }

  /** Before Vite's own plugins, which read assets from the disk. */
  loadAsset(context: Context, id: string): object | null {
    if (id.startsWith(EMPTY))
      return isBundled(context, this.config) ? emptyModule(context) : { code: emptyCodeOf(id) };
    if (VUE_SOURCE.test(id)) return this.load(context, id);
    const file = fileOf(id);
    const query = queryOf(id);
    if (file === undefined || !this.assets.isAsset(file, query) || !this.session.view.disk.isFile(file))
      return null;
    this.refuseForbidden(context, id, file);
    const code = this.assets.load(file, query, context);
    this.loaded.add(id);
    return code === undefined
      ? null
      : { code, map: { mappings: '' }, moduleType: 'js', moduleSideEffects: false };
  }

  /** After all other plugins, in the place of Vite's read from the disk. Done later, dropped text would stay in source maps. */
  load(context: Context, id: string): Code | null {
    const file = fileOf(id);
    if (file === undefined || this.session.view.disk.stat(file) !== 'file') return null;
    this.loaded.add(id);
    if (!isBundled(context, this.config)) return null;
    if (file.endsWith('.html') && !id.includes('?')) return { code: this.page(file, context) };
    const sourceMap = Boolean(context.environment.config.build.sourcemap);
    const served = serveCode(this.session, context, file, { sourceMap });
    if (served) context.addWatchFile(file);
    return served ?? null;
  }

  /** The dev server reads a file itself, as only it can tell whether `server.fs` allows that. */
  transformInDev(context: Context, code: string, id: string): Code | null {
    const file = fileOf(id);
    if (file === undefined || isBundled(context, this.config)) return null;
    // Another plugin's `load` may have done no more than read the file.
    if (!this.loaded.has(id) && !this.isAsWritten(file, code)) return null;
    if (this.assets.isAsset(file, queryOf(id))) return null;
    this.refuseForbidden(context, id, file);
    if (!isDependency(file, this.session.view.root)) requireIncluded(this.session.view, file, code);
    const source = { content: code, origin: file };
    return serveCode(this.session, context, file, { source, sourceMap: true }) ?? null;
  }

  /** A page as the variant has it. `html` is what was read for it, if anything was. */
  page(page: string, listener: Listener, html?: string): string {
    const { session } = this;
    const file = session.view.locate(page, undefined, 'exact') ?? page;
    if (file === false) return '';
    listener.addWatchFile(file);
    this.copies.served.add(file);
    const source =
      file === page && html !== undefined ? { content: html, origin: file } : session.view.sourceOf(file);
    const text = decodeLeniently((session.serve(file, listener, { source }) ?? source).content);
    return applyEdits(text, this.assets.relinkPage(text, page, listener));
  }

  private isAsWritten(file: string, code: string): boolean {
    const { disk } = this.session.view;
    return disk.isFile(file) && disk.read(file).toString() === code;
  }

  /** As it was written. */
  private textOf(id = ''): string {
    const { view } = this.session;
    const file = fileOf(id);
    return file && view.disk.isFile(file) ? decodeLeniently(view.disk.read(view.contentOf(file))) : '';
  }

  private refuseForbidden(context: Context, id: string, file: string): void {
    const { view } = this.session;
    if (isBundled(context, this.config) || !view.forbids(file)) return;
    const module = (context.environment as DevEnvironment).moduleGraph.getModuleById(id);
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

const isBundled = ({ environment }: Context, { command }: Config): boolean =>
  environment.config.isBundled ?? command === 'build';
