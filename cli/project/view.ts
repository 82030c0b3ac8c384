import { candidatesFor } from '../../loaders/file-replace/findReplacement';
import { createSettings, type Settings } from '../../loaders/ifdef/settings';
import { createSwaps, type Swaps } from '../../plugins/module-swap/swaps';
import { Pipeline } from '../../plugins/variant/pipeline';
import type { Variant } from '../../plugins/variant/resolveVariant';
import { createJob } from '../../shared/job';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import type { Disk } from './disk';
import { listFiles } from './listFiles';
import { findStacks } from './stacks';

/** The source tree as one variant sees it. All paths are absolute. */
export class View {
  readonly name: string;
  readonly pipeline: Pipeline;
  readonly ifdef: Settings;
  readonly swaps: Swaps;
  private readonly replacements = new Map<string, string>();

  /** An overlay's folder may be ignored by git, or lie outside the project. */
  readonly overlayFiles = lazy(() => [
    ...new Set(this.pipeline.overlays.layers.flatMap(({ to }) => listFiles(to, this.disk))),
  ]);
  private readonly stacks = lazy(() => findStacks(this.overlayFiles(), this.pipeline.overlays, this.disk));

  constructor(
    readonly variant: Variant,
    readonly root: string,
    readonly disk: Disk,
  ) {
    this.name = variant.name;
    this.pipeline = new Pipeline(variant, root);
    this.ifdef = createSettings({ ...variant.ifdef, variables: variant.variables });
    this.swaps = createSwaps(variant.swaps ?? [], root);
    // Bad options are the config's mistake, and not that of each file.
    for (const use of this.pipeline.uses) this.pipeline.stepOf(use);
  }

  /** The files that stand for a path of any layer, top first; none if it exists in no layer. */
  layersOf(file: string): string[] {
    return this.stacks().get(file) ?? (this.disk.isFile(file) ? [file] : []);
  }

  /** Whether the path exists in some layer. */
  readonly has = (file: string): boolean => this.layersOf(file).length > 0;

  /** The file that a module's bytes come from: its replacement, which may be missing, or itself. */
  contentOf(file: string): string {
    const rule = this.pipeline.fileRuleFor(file);
    if (!rule) return file;
    return getOrCreate(this.replacements, file, () => {
      const content = /hash/i.test(rule.replacement) ? this.disk.read(file) : '';
      const candidates = candidatesFor({ content, origin: file }, rule, createJob(file, this.root, {}));
      return candidates.find((candidate) => this.disk.isFile(candidate)) ?? candidates[0]!;
    });
  }

  /** As the guard judges it: by what the module holds. */
  forbids(file: string): boolean {
    return this.pipeline.isForbidden(this.contentOf(file));
  }
}
