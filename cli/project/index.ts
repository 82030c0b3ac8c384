import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { leadsNowhere } from '../../shared/files/globs';
import { displayPath } from '../../shared/files/paths';
import { PrefixIndex } from '../../shared/files/prefixIndex';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { decodeText } from '../../shared/text/encoding';
import { createLocator } from '../../shared/text/position';
import { createWordFinder } from '../../shared/text/words';
import {
  catalogOf,
  CONFIG_NAMES,
  describeVariants,
  Disk,
  findConfig,
  importConfig,
  listSharedFiles,
  locateFolder,
  LOCK_NAME,
  Pipeline,
  sayDefault,
  someOf,
  View,
  type Catalog,
  type Listing,
  type Repository,
  type TreeProject,
  type VariantDefinition,
  type VariantsConfig,
} from '../../variants';
import type { Place } from '../findings';

export interface ProjectOptions {
  config?: string;
  context?: string;
}

export async function loadProject({ config, context }: ProjectOptions): Promise<Project> {
  if (context !== undefined && !fs.statSync(context, { throwIfNoEntry: false })?.isDirectory()) {
    throw new VariantError(`${context} is not a folder. Correct --context.`);
  }
  const hasConfig = (folder: string): boolean =>
    CONFIG_NAMES.some((name) => fs.existsSync(path.join(folder, name)));
  // The plugin looks in the context. Here the working directory comes first.
  const folder = config === undefined && context !== undefined && !hasConfig('.') ? context : '.';
  const configFile = findConfig(config, path.resolve(folder), '--config');
  const root = fs.realpathSync(context ?? path.dirname(configFile));
  return new Project(await importConfig(configFile), configFile, root);
}

/** A source tree and its variants. A variant costs nothing until it is asked for. */
export class Project implements TreeProject {
  readonly catalog: Catalog;
  readonly disk: Disk;
  /** The config's `strict`, which acts as `--strict` does. */
  readonly isStrict: boolean;
  private readonly opened = new Map<string, View>();
  private readonly repositories = new Map<string, Repository>();
  private readonly descriptions = new Map<string, string>();
  private readonly overlayFiles = new Map<string, string[]>();
  private readonly places = new Map<string, Place>();
  private readonly idlePatterns = new Map<string, boolean>();
  private readonly allViews = lazy(() => this.catalog.names.map((name) => this.viewOf(name)));

  /** Those of all variants, each ending in a separator. */
  private readonly overlayFolders = lazy(() => {
    const names = this.catalog.entries.flatMap(({ settings }) =>
      (settings.overlays ?? []).map(({ to }) => to),
    );
    const folders = new Set([...new Set(names)].map((name) => locateFolder(name, this.root)));
    const index = new PrefixIndex<string>();
    for (const folder of folders) index.add(folder + path.sep, folder);
    return { folders, index };
  });

  /** The files that are in no variant's overlay. */
  readonly baseFiles = lazy(() =>
    this.list(this.listing.top).filter(
      (file) => !this.isConfig(file) && this.overlayFolderOf(file) === undefined,
    ),
  );

  /** Those of the base that have a suffix of any variant. */
  readonly suffixedFiles = lazy(() => {
    if (this.catalog.suffixes().length === 0) return [];
    const { suffixes } = this.viewOf(this.catalog.names[0]).pipeline.overlays;
    return this.baseFiles().filter((file) => suffixes.suffixesOf(file).length > 0);
  });

  /** The files of all variants. */
  readonly allFiles = lazy(() => [
    ...new Set([
      ...this.baseFiles(),
      ...[...this.overlayFolders().folders].flatMap((folder) => this.filesIn(folder)),
    ]),
  ]);

  private readonly configText = lazy(() => {
    const { text } = decodeText(this.disk.read(this.configFile));
    return { text, locate: createLocator(text) };
  });

  /** What some variant puts in another file's place through `files`. */
  private readonly replacements = lazy(() => {
    const replaces = this.catalog.entries.some(({ settings }) => settings.files);
    const views = replaces ? this.viewsUnlikeIn(({ files, overlays }) => files ?? overlays) : [];
    const pairs = views
      .filter(({ pipeline }) => pipeline.fileRules.length > 0)
      .flatMap((view) => this.filesOf(view).map((file) => [file, view.contentOf(file)] as const));
    return new Set(pairs.flatMap(([file, content]) => (content !== file ? content : [])));
  });

  constructor(
    readonly config: VariantsConfig,
    readonly configFile: string,
    readonly root: string,
    private readonly listing: Listing = { top: root },
  ) {
    this.catalog = catalogOf(config);
    this.isStrict = config.strict === true;
    this.disk = new Disk(fs, root);
  }

  get views(): View[] {
    return this.allViews();
  }

  /** One variant for each way in which the variants come by the settings that `pick` finds. */
  viewsUnlikeIn(pick: (settings: VariantDefinition) => unknown): View[] {
    return this.catalog.distinct(pick).map(({ name }) => this.viewOf(name));
  }

  reopen(listing: Listing): this {
    return new Project(this.config, this.configFile, this.root, listing) as this;
  }

  /** An overlay's folder may be ignored by git, or lie outside the project. */
  overlayFilesOf({ pipeline }: View): string[] {
    return [...new Set(pipeline.overlays.layers.flatMap(({ to }) => this.filesIn(to)))];
  }

  /** The innermost folder of any variant's overlay that holds the file. */
  overlayFolderOf(file: string): string | undefined {
    return this.overlayFolders()
      .index.find(file)
      .sort((a, b) => b.length - a.length)[0];
  }

  viewOf(given = process.env.VARIANT || undefined): View {
    const { catalog, config } = this;
    if ((given ?? config.defaultVariant) === undefined)
      throw new VariantError(`Choose a variant with --variant: ${someOf(catalog.names)}.`);
    const name = catalog.choose(given);
    if (given === undefined && !config.applied) sayDefault(name);
    return getOrCreate(this.opened, name, () => {
      const pipeline = new Pipeline(config, name, this.root);
      // Bad options are the config's mistake, and not that of each file.
      for (const use of pipeline.uses) pipeline.stepOf(use);
      return new View(pipeline, this.disk);
    });
  }

  /** The files of every layer of a variant, without other variants' overlays. */
  filesOf(view: View): string[] {
    return [...this.baseFiles(), ...this.overlayFilesOf(view).filter((file) => this.has(view, file))];
  }

  /** False for a file of another variant's overlay, which may lie inside this one's. */
  has({ pipeline }: View, file: string): boolean {
    return this.overlayFolderOf(file) === pipeline.overlays.layerOf(file)?.to;
  }

  /** A glob that matches nothing on the disk. Many variants may have it. */
  leadsNowhere(glob: string): boolean {
    return getOrCreate(this.idlePatterns, glob, () => leadsNowhere(glob, this.root));
  }

  /** A brief name for some of the variants. */
  readonly describe = (names: string[]): string =>
    getOrCreate(this.descriptions, names.join('\0'), () => describeVariants(this.catalog, names));

  isReplacement(file: string): boolean {
    return this.replacements().has(file);
  }

  /** A run over no files would pass, whatever the sources hold. */
  requireSources(): void {
    const coversAny = (view: View): boolean => this.filesOf(view).some((file) => view.pipeline.covers(file));
    if (this.catalog.names.some((name) => coversAny(this.viewOf(name)))) return;
    throw new VariantError(
      `The config covers no file in ${this.root === process.cwd() ? 'this folder' : displayPath(this.root)}. Check include, .gitignore and --context.`,
    );
  }

  /** The first mention of `text` in the config. */
  placeInConfig(text: string): Place {
    return getOrCreate(this.places, text, () => {
      const config = this.configText();
      const [mention] = createWordFinder([text])(config.text);
      return { file: this.configFile, ...config.locate(mention?.start ?? 0) };
    });
  }

  private filesIn(overlayFolder: string): string[] {
    return getOrCreate(this.overlayFiles, overlayFolder, () => this.list(overlayFolder));
  }

  private list(folder: string): string[] {
    const files = listSharedFiles(folder, this.repositories);
    return this.listing.extend?.(folder, files) ?? files;
  }

  private isConfig(file: string): boolean {
    return (
      file === this.configFile || [...CONFIG_NAMES, LOCK_NAME].includes(file.slice(this.root.length + 1))
    );
  }
}
