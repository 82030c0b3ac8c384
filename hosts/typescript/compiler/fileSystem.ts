import path from 'node:path';
import { fingerprintOf } from '../../../shared/files/fingerprint';
import { relativePath, toSlashes } from '../../../shared/files/paths';
import { getOrCreate } from '../../../shared/objects';
import {
  isDependency,
  routeImport,
  StandIns,
  type Pipeline,
  type RequestDetails,
  type Routed,
  type View,
} from '../../../variants';
import type { Entries } from '../internals';
import { readVariantText, type VariantText } from './variantText';

/** What the choice of files depends on, in the compiler options of every TypeScript. */
export interface FileOptions {
  allowJs?: boolean;
  checkJs?: boolean;
}

/** TypeScript's own answer to an import from a file. */
export type Resolve = (request: string, importer: string) => string | undefined;

export const DECLARATION_FILE = /\.d\.(?:[cm]?ts|[^./\\]+\.ts)$/;

const NOT_UNDER_ROOT_DIR = 6059;
const NOT_LISTED = 6307;

/** The file that an error says the tsconfig does not list. */
export const unlistedFileIn = (code: number, message: string): string | undefined =>
  code === NOT_UNDER_ROOT_DIR || code === NOT_LISTED ? /'(.+?)'/.exec(message)?.[1] : undefined;

/**
 * A variant's files as TypeScript asks for them, at one moment. As in a bundle, an overlay's file keeps its own path
 * and imports lead to it; a file that `files` replaces keeps its path and gets other text.
 */
export class TsFileSystem {
  /** Imports may lead elsewhere than TypeScript would think. */
  readonly reroutes: boolean;
  readonly texts = new Map<string, VariantText>();
  readonly standIns: StandIns;
  /** Equal for two variants if the same files exist in both. */
  readonly layout: string;
  /** The swaps that imports have matched, by their place in the config. */
  readonly usedSwaps = new Set<number>();
  /** An answer so far can change while the view's key does not. */
  isVolatile = false;
  private readonly hasOverlays: boolean;
  private readonly unlisted = new Set<string>();

  /** `view` is a snapshot. `all` are the config's variants. */
  constructor(
    readonly view: View,
    all: readonly Pipeline[] = [view.pipeline],
  ) {
    const { overlays, suffixes, otherSuffixes } = view.variant;
    this.standIns = new StandIns(view, all);
    this.hasOverlays = !view.pipeline.overlays.isEmpty;
    this.layout = fingerprintOf([overlays ?? [], suffixes ?? [], otherSuffixes ?? []]);
    this.reroutes = view.pipeline.hasRoutes;
  }

  /** Whether another layer has the path. The disk answers for the path itself. */
  addsFile(name: string): boolean {
    return this.otherLayersOf(name).some(this.view.disk.isFile);
  }

  addsFolder(name: string): boolean {
    return this.otherLayersOf(name).some((folder) => this.view.disk.stat(folder) === 'folder');
  }

  /** A folder with its overlays merged in, so that a tsconfig's `include` finds the files that they add. */
  entriesOf(name: string): Entries {
    const { layers, disk } = this.view;
    const folder = this.view.absolute(name);
    const entries = layers.overlays.layerOf(folder)
      ? [...disk.namesIn(folder)].map((entry) => [entry, path.join(folder, entry)] as const)
      : [...layers.entriesOf(folder)];
    const named = (kind: string): string[] =>
      entries.flatMap(([entry, place]) => (disk.stat(place) === kind ? entry : [])).sort();
    return { files: named('file'), directories: named('folder') };
  }

  /** Undefined for a file that no step looks at. */
  read(name: string): VariantText | undefined {
    const { view } = this;
    const file = view.absolute(name);
    // A tsconfig or a package.json is the same for all variants.
    if (/^(?:package|[jt]sconfig.*)\.json$/.test(path.basename(file))) return undefined;
    if (view.pipeline.usesFor(file).length === 0 || !view.disk.isFile(file)) return undefined;
    const result = getOrCreate(this.texts, file, () => readVariantText(view, file));
    this.isVolatile ||= result.record.isVolatile;
    return result;
  }

  /** Undefined if it is what the disk has. */
  textOf(name: string): string | undefined {
    const result = this.read(name);
    return this.referenceToTop(name, result?.text) ?? (result?.isChanged ? result.text : undefined);
  }

  /** The files to start from, for those that a tsconfig lists. */
  rootsOf(listed: readonly string[], options: FileOptions): string[] {
    const { view, standIns } = this;
    const replacements = standIns.replacementsOf(listed.map((name) => view.absolute(name)));
    const roots = listed.flatMap((name) => {
      const file = view.absolute(name);
      const root = replacements.has(file) || standIns.isOfOthers(file) ? undefined : this.topOf(file);
      if (root === file && !view.forbids(file)) return name;
      this.unlisted.add(file);
      return root && !view.forbids(root) && hasTypes(root, options) ? toSlashes(root) : [];
    });
    return [...new Set(roots)];
  }

  /** The file that an import means in this variant. Where a stand-in has no types, the original's hold. */
  route(request: string, importerName: string, options: FileOptions, resolve: Resolve): string | undefined {
    if (!this.reroutes) return resolve(request, importerName);
    const { view } = this;
    const issuer = view.absolute(importerName);
    const routed = this.applyRules({ request, issuer }, (name, from) =>
      resolve(name, from === issuer ? importerName : toSlashes(from)),
    );
    const withTypes = (files: (string | false | undefined)[]): string | undefined =>
      files.flatMap((file) => (file && this.typesOf(file, options)) || [])[0];
    const target = routed && withTypes([routed.file, ...routed.stack]);
    if (target !== undefined) return (target === routed!.file && routed!.answer) || toSlashes(target);

    const found = resolve(request, importerName) ?? routed?.answer;
    const original =
      found && withTypes(view.layersOf(view.absolute(found)).filter((file) => file !== issuer));
    return original && original !== view.absolute(found) ? toSlashes(original) : found;
  }

  private applyRules(details: RequestDetails, resolve: Resolve): Routed<string | undefined> | undefined {
    const { view } = this;
    const routed = routeImport<string | undefined>(view, details, {
      resolve(request, importer) {
        const answer = resolve(request, importer);
        if (answer !== undefined) return { answer, file: view.absolute(answer) };
        // A swap's target may be a package without types. One that is missing, the bundler and `check` report.
        return request === details.request ? undefined : { answer, file: undefined };
      },
      // With this, each import is resolved. A look at the folders would not know that `./a` may mean a.d.ts.
      watch: () => {},
    });
    for (const index of routed?.effect.swaps ?? []) {
      this.usedSwaps.add(index);
      this.isVolatile ||= view.pipeline.swaps.hasFunction(index);
    }
    return routed;
  }

  forbids(name: string): boolean {
    return this.view.pipeline.mayForbid && this.view.forbids(this.view.absolute(name));
  }

  /** False for a file that only lends its types, or that could not be read: its errors would not be the variant's. */
  isChecked(name: string): boolean {
    const file = this.view.absolute(name);
    return !this.forbids(file) && !this.texts.get(file)?.failure && this.topOf(file) !== false;
  }

  /** A tsconfig describes the tree as written, and need not list what stands in for its files. */
  isAboutStandIn(code: number, message: string): boolean {
    const name = unlistedFileIn(code, message);
    if (name === undefined) return false;
    const file = this.view.absolute(name);
    return this.unlisted.has(file) || this.standIns.isInOverlay(file) || this.standIns.isSwapTarget(file);
  }

  /** `false` for an empty module, and undefined for a package. */
  topOf(file: string): string | false | undefined {
    const route = this.reroutes ? this.view.router.route(file, { request: '', issuer: '' }) : undefined;
    return route ? route.file : file;
  }

  private typesOf(file: string, options: FileOptions): string | undefined {
    const declarations = file.replace(/\.([cm]?)jsx?$/, '.d.$1ts');
    if (declarations !== file && this.view.disk.isFile(declarations)) return declarations;
    return hasTypes(file, options) && !(isDependency(file, this.view.root) && /jsx?$/.test(file))
      ? file
      : undefined;
  }

  /** `/// <reference>` and `types` name global declarations by a path, which no resolver is asked about. */
  private referenceToTop(name: string, text = ''): string | undefined {
    if (!this.hasOverlays || !DECLARATION_FILE.test(name) || /^(?:import|export)\b/m.test(text))
      return undefined;
    const file = this.view.absolute(name);
    const [top = file] = this.view.layersOf(file);
    if (top === file || !DECLARATION_FILE.test(top)) return undefined;
    return `/// <reference path="${relativePath(path.dirname(file), top)}" />\n`;
  }

  private otherLayersOf(name: string): string[] {
    if (!this.hasOverlays) return [];
    const file = this.view.absolute(name);
    return this.view.layers.overlays.candidatesOf(file).filter((other) => other !== file);
  }
}

export const hasTypes = (file: string, { allowJs, checkJs }: FileOptions): boolean =>
  /\.(?:[cm]?ts|tsx|json)$/.test(file) || ((allowJs ?? checkJs ?? false) && /\.(?:[cm]?js|jsx)$/.test(file));
