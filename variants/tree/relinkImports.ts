// Corrects the imports that would lead elsewhere in the tree than they do in the variant.
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import type { Edit } from '../../shared/text/edits';
import { findFile } from '../layers/findFile';
import { isPathRequest } from '../layers/folders';
import { findImports, type Import } from '../imports/findImports';
import { followImport } from '../imports/followImport';
import { resolverOf } from '../imports/resolver';
import type { View } from '../view';
import { isDependency } from '../view/pipeline';
import { emptyModuleFor, type EmptyModule } from './emptyModule';
import type { ImportProblems } from './importProblems';
import type { Layout } from './layout';
import type { TreeSources } from './sources';
import { relativeRequest, spellImport } from './spellImport';

/** What one file's imports mean for the tree. */
export interface Links {
  /** The optional files that it imports. */
  needs: string[];
  emptyModules: EmptyModule[];
  /** What it takes of ours: a bundler's plugin, the variants config, or another tool that reads that. */
  uses: ('plugin' | 'config' | 'tool')[];
  /** Where an import leads depends on which files exist, or on a function of the config. */
  dependsOn?: 'files' | 'function';
}

const HOST = /^variant-loaders\/(?:rsbuild|vite|rollup|esbuild|next)$/;
/** These need a config, and apply nothing to a build. */
const TOOL = /^variant-loaders\/(?:jest|eslint)$/;
/** The folders before the first wildcard or expression. */
const PATTERN_START = /^\.\.?(?:\/[^*${}]*)?(?=\/|$)/;

export class Relinker {
  readonly links: Links = { needs: [], emptyModules: [], uses: [] };
  private readonly view: View;
  private readonly folder: string;
  private readonly edits: Edit[] = [];
  private readonly emptied = new Map<boolean, Import[]>();

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly destination: string,
    private readonly sources: TreeSources,
    private readonly layout: Layout,
    private readonly problems: ImportProblems,
  ) {
    this.view = sources.view;
    this.folder = path.dirname(destination);
  }

  relink(): Edit[] {
    const { text, file, links } = this;
    for (const one of findImports(text, file)) {
      const isPlugin =
        HOST.test(one.request) ||
        (one.request === 'variant-loaders' && /VariantPlugin|openVariant/.test(text));
      if (isPlugin && one.kind()) links.uses.push('plugin');
      else if (TOOL.test(one.request) && one.kind()) links.uses.push('tool');
      else if (this.mayNeedChange(one)) this.relinkOne(one);
    }
    for (const imports of this.emptied.values()) {
      const module = emptyModuleFor(imports, text, this.destination);
      links.emptyModules.push(module);
      for (const one of imports)
        this.pointAt(one, module.destination, (other) => other === module.destination);
    }
    return this.edits.sort((a, b) => a.start - b.start);
  }

  /** Most imports join two files that stay where they are, which needs no look at the disk. */
  private mayNeedChange(one: Import): boolean {
    const { request, isStyle } = one;
    const { layout, view, file } = this;
    if (file !== this.destination || view.pipeline.swaps.matchRequest(request).length > 0) return true;
    if (!isPathRequest(request)) {
      const places = resolverOf(view).placesOf(request, this.folder, isStyle);
      const mayBeForbidden = (place: string): boolean => !layout.isInside(place) && view.pipeline.mayForbid;
      return [request, ...places].some((one) => layout.mayLeadToUnusual(one)) || places.some(mayBeForbidden);
    }
    const leaves = request.startsWith('..') && !layout.isInside(path.resolve(this.folder, request));
    return leaves || this.mayBePattern(one) || layout.mayLeadToUnusual(request);
  }

  private mayBePattern({ request, start, end }: Import): boolean {
    const [before, after] = [this.text.slice(Math.max(0, start - 20), start), this.text.slice(end, end + 10)];
    return /[*{]/.test(request) || /ontext\(\s*.$/.test(before) || /^.\s*\+/.test(after);
  }

  private relinkOne(one: Import): void {
    const { view, layout, links } = this;
    const followed = followImport(view, one, this.file);
    links.dependsOn = view.variant.swaps?.some(({ to }) => typeof to === 'function') ? 'function' : 'files';
    if (this.mayBePattern(one) && this.relinkPattern(one)) return;
    if (!followed) return this.problems.unresolved(one);
    const { layer, packageName } = followed;
    // A bundler knows an overlay's link by its real path.
    const target = layer && followed.file === view.layers.realPathsOf([layer])[0] ? layer : followed.file;
    if (layer === this.sources.project.configFile) return void (one.kind() && links.uses.push('config'));
    if (!followed.isSwappedByRequest && !layout.isInside(view.pipeline.overlays.originalOf(layer!)))
      return this.problems.outsideTree(one, followed);

    const destination = target ? layout.destinationOf(target) : undefined;
    const isRight = destination !== undefined && this.leadsTo(one) === destination;
    if ((isRight && !layout.isOptional(target as string)) || !one.kind()) return;
    if (target === false) getOrCreate(this.emptied, one.isStyle, () => []).push(one);
    else if (target === undefined) this.rewrite(one, packageName!);
    else if (destination) {
      if (layout.isOptional(target)) links.needs.push(target);
      if (!isRight) this.pointAt(one, destination, layout.has);
    } else if (followed.isSwappedByRequest || target !== layer) this.pointOutside(one, target);
    else this.problems.leftOut(one, target);
  }

  /** A swap's target that is not in the tree. */
  private pointOutside(one: Import, target: string): void {
    const isInstalled = isDependency(target, this.layout.top) && !this.view.forbids(target);
    if (isInstalled) return this.rewrite(one, toSlashes(target).replace(/^.*\/node_modules\//, ''));
    // The import must fail, and not find what was swapped out.
    this.rewrite(one, relativeRequest(this.folder, target));
    this.problems.leftOut(one, target);
  }

  /** A glob, a context, or a path with an expression: its fixed start follows the folder. */
  private relinkPattern(one: Import): boolean {
    const { layout, file } = this;
    const isJoined = /^.\s*\+/.test(this.text.slice(one.end, one.end + 10));
    const start = PATTERN_START.exec(one.request + (isJoined ? '*' : ''))?.[0].replace(/\/$/, '');
    if (start === undefined) return false;
    const written = path.resolve(path.dirname(file), start);
    const exists = this.view.pipeline.overlays
      .candidatesOf(written)
      .some((folder) => this.view.disk.stat(folder) === 'folder');
    const target = exists ? layout.homeOf(written) : path.resolve(this.folder, start);
    const needs = layout.optionalIn(target);
    const isRight = target === path.resolve(this.folder, start);
    if ((isRight && needs.length === 0) || one.kind() !== 'pattern') return false;
    const ending = /\.\w+$/.exec(one.request.slice(start.length))?.[0] ?? '';
    this.links.needs.push(
      ...needs.filter((other) => other.endsWith(ending) && !this.sources.project.isReplacement(other)),
    );
    const request = relativeRequest(this.folder, target).replace(/\/$/, '') + one.request.slice(start.length);
    if (!isRight) this.rewrite(one, request);
    return true;
  }

  /** Where the import leads in the tree as it is written. */
  private leadsTo({ request, isStyle }: Import): string | undefined {
    const places = resolverOf(this.view).placesOf(request, this.folder, isStyle);
    const found = places.flatMap((place) => findFile(place, isStyle, this.layout.has) ?? []);
    // A package's entry that names a file in full is not tried with another extension.
    return found.find(
      (file) => isPathRequest(request) || !places.some((place) => isRenamed(place, file, this.view)),
    );
  }

  private pointAt(one: Import, destination: string, has: (destination: string) => boolean): void {
    const { wantsExtensions } = resolverOf(this.view).tsconfigIn(this.folder);
    this.rewrite(one, spellImport(one, this.folder, destination, has, wantsExtensions));
  }

  private rewrite({ start, end }: Import, request: string): void {
    const quote = this.text[start - 1]!;
    const isQuoted = `'"\``.includes(quote);
    const text = isQuoted ? request.replaceAll(quote, `\\${quote}`) : request.replace(/[\s'"()]/g, '\\$&');
    this.edits.push({ start, end, text });
  }
}

const isRenamed = (place: string, found: string, view: View): boolean =>
  place !== found && view.disk.isFile(place);
