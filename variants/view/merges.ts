import fs from 'node:fs';
import type { Merging } from '../../loaders/merge/schema';
import { VariantError } from '../../shared/errors';
import { Files } from '../../shared/files/files';
import { createMatcher, type Matcher, type Pattern } from '../../shared/files/globs';
import { describeObstacle } from '../../shared/files/obstacle';
import { relativePath } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import type { Job, Source } from '../../shared/steps/job';
import { runSteps, type Step } from '../../shared/steps/step';
import type { MergeRule, Variant } from '../config/schema';
import { canonicalPath, type LinkOptions } from '../layers/folders';
import type { Overlays } from '../layers/overlays';

/** What merging needs of a variant's pipeline. */
interface Pipeline {
  variant: Variant;
  root: string;
  links?: LinkOptions;
  overlays: Overlays;
  isForbidden: Matcher;
  /** Every step on a file but the merge. */
  stepsBeforeMerge(file: string): Step[];
}

/** By the name, as a glob may take in a folder of other files too. */
export const JSON_FILE =
  /\.(?:json[5c]?|webmanifest|arb|geojson|importmap|(?:babel|swc|eslint|prettier)rc)$/i;

export const isJsonFile = (file: string): boolean => JSON_FILE.test(file);

export const asMergeRule = (given: Pattern | MergeRule): MergeRule =>
  typeof given === 'string' || given instanceof RegExp ? { files: given } : given;

/** Which files of a variant are merged with the layers beneath them. */
export class Merges {
  readonly isEmpty: boolean;
  private readonly rules: (MergeRule & { matches: Matcher })[];

  /** An overlay's file may be a link, and bundlers name a module by its real path. */
  private readonly linked = lazy(() => {
    const { overlays, root, links } = this.pipeline;
    const files = new Files(fs, root, () => {});
    const all = overlays.layers
      .flatMap(({ to }) => files.list(to))
      .filter((file) => this.rulesAt(file).length > 0);
    return new Map(all.map((file) => [canonicalPath(file, links), file]));
  });

  constructor(private readonly pipeline: Pipeline) {
    const { variant, root } = pipeline;
    this.rules = (variant.merge ?? [])
      .map(asMergeRule)
      .map((rule) => ({ ...rule, matches: createMatcher(rule.files, root) }));
    this.isEmpty = this.rules.length === 0;
  }

  /** Whether the file is a layer of one that merges, the lowest included. */
  has(file: string): boolean {
    return !this.isEmpty && isJsonFile(file) && this.rulesAt(this.placeOf(file)).length > 0;
  }

  /** The paths that the file merges with where they exist, top first. What is forbidden gives nothing. */
  beneath(file: string): string[] {
    if (!this.has(file)) return [];
    const place = this.placeOf(file);
    const candidates = this.pipeline.overlays.candidatesOf(place);
    return candidates.slice(candidates.indexOf(place) + 1).filter((one) => !this.pipeline.isForbidden(one));
  }

  readonly plan = (job: Job): Merging => {
    const rules = this.rulesAt(this.placeOf(job.file));
    return {
      beneath: this.beneath(job.file).flatMap((file) => this.read(file, job) ?? []),
      append: rules.flatMap(({ append = [] }) => append),
      newKeys: rules.findLast(({ newKeys }) => newKeys !== undefined)?.newKeys ?? false,
    };
  };

  private read(file: string, job: Job): Source | undefined {
    const { pipeline } = this;
    if (!job.files.exists(file)) {
      const obstacle = describeObstacle(file, pipeline.root);
      if (obstacle) throw new VariantError(obstacle);
      return undefined;
    }
    const steps = pipeline.stepsBeforeMerge(file);
    let layer = relativePath(pipeline.root, file);
    const note: Job['note'] = (one) => {
      if (one.kind === 'file') layer = one.replacement;
      else job.note(one.kind === 'merge' ? one : { ...one, layer });
    };
    const ownJob = Object.create(job, {
      file: { value: file },
      sourceMap: { value: false },
      note: { value: note },
    }) as Job;
    // A variant has no step that waits.
    return runSteps(steps, { content: job.files.readSync(file), origin: file }, ownJob) as Source;
  }

  private placeOf(file: string): string {
    return this.pipeline.overlays.standsIn(file) || this.rulesAt(file).length > 0
      ? file
      : (this.linked().get(file) ?? file);
  }

  private rulesAt(file: string): MergeRule[] {
    if (!isJsonFile(file)) return [];
    const original = this.pipeline.overlays.originalOf(file);
    return this.rules.filter(({ matches }) => matches(original) || matches(file));
  }
}
