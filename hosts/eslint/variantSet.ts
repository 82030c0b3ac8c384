// All variants of a config, and which of them have a file.
import path from 'node:path';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { decodeLeniently } from '../../shared/text/encoding';
import {
  findImports,
  followImport,
  listFiles,
  openAllForHost,
  type OpenedVariants,
  type VariantOptions,
  type View,
} from '../../variants';

export class VariantSet {
  private opened: OpenedVariants;
  private readonly seen = new Set<string>();
  private replacers = lazy(() => this.findReplacers());

  constructor(
    private readonly options: VariantOptions,
    private readonly folder: string,
  ) {
    this.opened = openAllForHost(options, folder);
  }

  get views(): View[] {
    return this.opened.views;
  }

  /** Undefined if all are linted. */
  get named(): View | undefined {
    return this.opened.named;
  }

  key(): string {
    return [this.named?.name, ...this.views.map((view) => view.key)].join();
  }

  /** Call it before each file. A file that comes twice shows a new run, as in an editor, so the disk is read afresh. */
  begin(file: string): void {
    if (this.seen.has(file)) {
      if (this.opened.configFile?.findEdit()) this.opened = openAllForHost(this.options, this.folder);
      this.seen.clear();
      this.views[0]!.disk.forget();
      this.replacers = lazy(() => this.findReplacers());
    }
    this.seen.add(file);
  }

  /** Those in whose layers the file lies, and that do not forbid it. */
  candidatesFor(file: string): View[] {
    const depths = this.views.map(({ pipeline }) => pipeline.overlays.layerOf(file)?.to.length ?? 0);
    const deepest = Math.max(...depths);
    return this.views.filter((view, index) => depths[index] === deepest && !view.pipeline.isForbidden(file));
  }

  /** Whether only other variants put the file in another's place, so that this one is unlikely to import it. */
  isOthersReplacement(file: string, view: View): boolean {
    return this.replacers().get(file)?.has(view) === false;
  }

  /** The files that `files` and swaps put in other files' places, each with the variants that do so. */
  private findReplacers(): Map<string, Set<View>> {
    const replacers = new Map<string, Set<View>>();
    const files = lazy(() => listFiles(this.views[0]!.root));
    for (const view of this.views) {
      const contents = view.pipeline.fileRules.length > 0 ? files().map((file) => view.contentOf(file)) : [];
      const targets = (view.variant.swaps ?? []).flatMap(
        ({ to }) => (typeof to === 'string' && view.router.findTarget(to)) || [],
      );
      for (const file of [...contents.filter((content, index) => content !== files()[index]), ...targets])
        getOrCreate(replacers, file, () => new Set()).add(view);
    }
    return replacers;
  }
}

/** False if another file takes its place, and does not import it. */
export function isBuilt(file: string, view: View): boolean {
  if (view.contentOf(file) !== file) return false;
  const route = view.router.route(file, { request: '', issuer: '' });
  if (!route || route.file === file) return true;
  const layers = view.layersOf(file);
  const above = [route.file, ...layers.slice(0, layers.indexOf(file))].filter(
    (one) => typeof one === 'string',
  );
  return above
    .filter(view.disk.isFile)
    .some((cover) =>
      findImports(decodeLeniently(view.disk.read(cover)), cover).some(
        (one) => followImport(view, one, cover)?.file === file,
      ),
    );
}

/** A block that another processor has cut from a file goes by a path below that file. */
export const isBlock = (file: string, { disk }: View): boolean => disk.stat(path.dirname(file)) === 'file';
