import fs from 'node:fs';
import path from 'node:path';
import { resolveVariant } from '../../plugins/variant/resolveVariant';
import type { VariantsConfig } from '../../plugins/variant/schema';
import { VariantError } from '../../shared/errors';
import { lazy } from '../../shared/libraries';
import { createLocator } from '../../shared/position';
import { decodeText } from '../../shared/text';
import { createWordFinder } from '../../shared/words';
import type { Place } from '../findings';
import { displayPath } from '../terminal';
import { Disk } from './disk';
import { listFiles } from './listFiles';
import { CONFIG_NAMES, findConfig, loadConfig } from './loadConfig';
import { View } from './view';

export interface ProjectOptions {
  config?: string;
  context?: string;
}

export async function loadProject({ config, context }: ProjectOptions): Promise<Project> {
  const configFile = findConfig(config);
  const root = context ?? path.dirname(configFile);
  if (!fs.statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
    throw new VariantError(`${root} is not a folder. Correct --context.`);
  }
  return new Project(await loadConfig(configFile), configFile, fs.realpathSync(root));
}

const overlayDepth = ({ pipeline }: View, file: string): number =>
  pipeline.overlays.layerOf(file)?.to.length ?? 0;

/** A source tree and its variants. */
export class Project {
  readonly disk: Disk;
  readonly views: View[];

  private readonly baseFiles = lazy(() =>
    listFiles(this.root, this.disk).filter(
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
    private readonly config: VariantsConfig,
    readonly configFile: string,
    readonly root: string,
  ) {
    this.disk = new Disk(root);
    this.views = Object.keys(config.variants).map(
      (name) => new View(resolveVariant(config, name), root, this.disk),
    );
  }

  viewOf(name: string | undefined): View {
    if (name === undefined) {
      throw new VariantError(
        `Choose a variant with --variant: ${this.views.map((view) => view.name).join(', ')}.`,
      );
    }
    // For its message about an unknown name.
    resolveVariant(this.config, name);
    return this.views.find((view) => view.name === name)!;
  }

  /** The files of every layer of a variant, without other variants' overlays. */
  filesOf(view: View): string[] {
    // Another variant's overlay may lie inside this one's.
    const isOwn = (file: string): boolean =>
      this.views.every((other) => overlayDepth(other, file) <= overlayDepth(view, file));
    return [...this.baseFiles(), ...view.overlayFiles().filter(isOwn)];
  }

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

  private isConfig(file: string): boolean {
    return file === this.configFile || CONFIG_NAMES.includes(file.slice(this.root.length + 1));
  }
}
