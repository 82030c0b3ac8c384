import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { decodeText } from '../../shared/text/encoding';
import { createLocator } from '../../shared/text/position';
import { createWordFinder } from '../../shared/text/words';
import { catalogOf, type Catalog } from '../../variants/config/catalog';
import { sayDefault } from '../../variants/config/choice/sayDefault';
import { describeVariants } from '../../variants/config/describeVariants';
import { someOf } from '../../variants/config/dimensions';
import { CONFIG_NAMES, findConfig, importConfig, LOCK_NAME } from '../../variants/config/loadConfig';
import type { VariantsConfig } from '../../variants/config/schema';
import type { Repository } from '../../variants/files/askGit';
import { Disk } from '../../variants/files/disk';
import { listSharedFiles } from '../../variants/files/listFiles';
import type { Listing, TreeProject } from '../../variants/tree/project';
import { View } from '../../variants/view';
import { Pipeline } from '../../variants/view/pipeline';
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

const overlayDepth = ({ pipeline }: View, file: string): number =>
  pipeline.overlays.layerOf(file)?.to.length ?? 0;

/** A source tree and its variants. */
export class Project implements TreeProject {
  readonly catalog: Catalog;
  readonly disk: Disk;
  readonly views: View[];
  /** The config's `strict`, which acts as `--strict` does. */
  readonly isStrict: boolean;
  private readonly repositories = new Map<string, Repository>();
  private readonly descriptions = new Map<string, string>();
  private readonly overlayFiles = new Map<string, string[]>();

  private readonly baseFiles = lazy(() =>
    this.list(this.listing.top).filter(
      (file) => !this.isConfig(file) && this.views.every((view) => overlayDepth(view, file) === 0),
    ),
  );
  private readonly configText = lazy(() => decodeText(this.disk.read(this.configFile)).text);

  /** What some variant puts in another file's place through `files`. */
  private readonly replacements = lazy(() => {
    const pairs = this.views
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
    this.views = this.catalog.names.map((name) => new View(new Pipeline(config, name, root), this.disk));
    // Bad options are the config's mistake, and not that of each file.
    for (const { pipeline } of this.views) for (const use of pipeline.uses) pipeline.stepOf(use);
  }

  reopen(listing: Listing): this {
    return new Project(this.config, this.configFile, this.root, listing) as this;
  }

  /** An overlay's folder may be ignored by git, or lie outside the project. */
  overlayFilesOf({ pipeline }: View): string[] {
    const listed = pipeline.overlays.layers.flatMap(({ to }) =>
      getOrCreate(this.overlayFiles, to, () => this.list(to)),
    );
    return [...new Set(listed)];
  }

  viewOf(given = process.env.VARIANT || undefined): View {
    const { catalog, config } = this;
    if ((given ?? config.defaultVariant) === undefined)
      throw new VariantError(`Choose a variant with --variant: ${someOf(catalog.names)}.`);
    const name = catalog.choose(given);
    if (given === undefined && !config.applied) sayDefault(name);
    return this.views.find((view) => view.name === name)!;
  }

  /** The files of every layer of a variant, without other variants' overlays. */
  filesOf(view: View): string[] {
    // Another variant's overlay may lie inside this one's.
    const isOwn = (file: string): boolean =>
      this.views.every((other) => overlayDepth(other, file) <= overlayDepth(view, file));
    return [...this.baseFiles(), ...this.overlayFilesOf(view).filter(isOwn)];
  }

  /** A brief name for some of the variants. */
  readonly describe = (names: string[]): string =>
    getOrCreate(this.descriptions, names.join('\0'), () => describeVariants(this.catalog, names));

  isReplacement(file: string): boolean {
    return this.replacements().has(file);
  }

  /** A run over no files would pass, whatever the sources hold. */
  requireSources(): void {
    if (this.views.some((view) => this.filesOf(view).some((file) => view.pipeline.covers(file)))) return;
    throw new VariantError(
      `The config covers no file in ${this.root === process.cwd() ? 'this folder' : displayPath(this.root)}. Check include, .gitignore and --context.`,
    );
  }

  /** The first mention of `text` in the config. */
  placeInConfig(text: string): Place {
    const [mention] = createWordFinder([text])(this.configText());
    return { file: this.configFile, ...createLocator(this.configText())(mention?.start ?? 0) };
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
