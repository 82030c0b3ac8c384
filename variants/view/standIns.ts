import { isWithin } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { View } from '.';
import { Pipeline } from './pipeline';

/** Every variant of the view's config. */
export const pipelinesOf = ({ root, pipeline: { config, catalog, links } }: View): Pipeline[] =>
  catalog.names.map((name) => new Pipeline(config, name, root, links));

const overlayDepth = ({ pipeline }: View, file: string): number =>
  pipeline.overlays.layerOf(file)?.to.length ?? 0;

/** The files that exist to take another's place in some variant. A tsconfig lists them for all variants alike. */
export class StandIns {
  private readonly views: View[];
  private readonly targets = lazy(
    () => new Map(this.views.map((view) => [view.name, new Set(swapTargetsOf(view))])),
  );

  constructor(
    private readonly view: View,
    all: readonly Pipeline[],
  ) {
    this.views = all.map((pipeline) => new View(pipeline, view.disk));
  }

  /** What some variant puts in the place of one of `files`. */
  replacementsOf(files: readonly string[]): Set<string> {
    const replacing = this.views.filter(({ pipeline }) => pipeline.fileRules.length > 0);
    return new Set(
      replacing.flatMap((view) =>
        files.flatMap((file) => (view.contentOf(file) === file ? [] : view.contentOf(file))),
      ),
    );
  }

  /** An overlay's file, a suffixed file or a swap's target that only other variants have. */
  isOfOthers(file: string): boolean {
    const { view, views } = this;
    if (view.pipeline.overlays.suffixes.foreignSuffixOf(file)) return true;
    if (views.some((other) => overlayDepth(other, file) > overlayDepth(view, file))) return true;
    return this.isSwapTarget(file) && !this.targets().get(view.name)?.has(file);
  }

  isSwapTarget(file: string): boolean {
    return [...this.targets().values()].some((targets) => targets.has(file));
  }

  /** The files below `folder` are an overlay of some variant. */
  isInOverlay(folder: string): boolean {
    return this.views.some(({ pipeline }) => pipeline.overlays.layers.some(({ to }) => isWithin(to, folder)));
  }
}

export const swapTargetsOf = ({ variant, router }: View): string[] =>
  (variant.swaps ?? []).flatMap(({ to }) => (typeof to === 'string' && router.findTarget(to)) || []);
