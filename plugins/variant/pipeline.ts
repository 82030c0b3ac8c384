import path from 'node:path';
import { loaderPath, type LoaderName } from '../../loaders/aliases';
import type { FilenameInjectorOptions } from '../../loaders/filename-injector/schema';
import { ownLoaderAt, StepCache } from '../../shared/chain';
import { createMatcher, type Matcher } from '../../shared/globs';
import type { Job, Source } from '../../shared/job';
import { languageOf } from '../../shared/languageOf';
import { getOrCreate, toList } from '../../shared/objects';
import { relativePath } from '../../shared/paths';
import { runSteps, type Step } from '../../shared/step';
import { createOverlays, type Overlays } from '../module-swap/overlays';
import { isTextFile } from './isTextFile';
import type { Variant } from './resolveVariant';

export interface LoaderUse {
  name: LoaderName;
  /** Unique within a variant, and the same across variants. */
  id: string;
  options: object;
  appliesTo: Matcher;
}

export interface FileRule {
  original: string;
  replacement: string;
  matches: Matcher;
}

/** Which loaders a variant needs, for which files, in running order. It needs no bundler. */
export class Pipeline {
  readonly uses: LoaderUse[];
  readonly overlays: Overlays;
  readonly fileRules: FileRule[];
  readonly isForbidden: Matcher;
  private readonly steps: StepCache;
  private readonly covered = new Map<string, boolean>();
  private readonly isIncluded: Matcher;

  constructor(
    readonly variant: Variant,
    readonly root: string,
  ) {
    this.steps = new StepCache(root);
    this.overlays = createOverlays(variant.overlays ?? [], root);
    this.isForbidden = createMatcher(variant.forbid?.files, root);
    this.isIncluded = includeMatcher(variant, root);
    this.fileRules = Object.entries(variant.files ?? {}).map(([original, replacement]) => ({
      original,
      replacement,
      matches: createMatcher(original, root),
    }));
    this.uses = this.chooseLoaders();
  }

  /** Whether the text loaders handle the file. What stands in for an included file counts as included. */
  covers(file: string): boolean {
    return getOrCreate(this.covered, file, () => {
      if (!path.isAbsolute(file)) return false;
      const isWanted = this.isIncluded(file) || this.isIncluded(this.overlays.originalOf(file));
      return (isWanted || this.fileRuleFor(file) !== undefined) && isTextFile(file);
    });
  }

  fileRuleFor(file: string): FileRule | undefined {
    return this.fileRules.findLast(({ matches }) => matches(file));
  }

  usesFor(file: string): LoaderUse[] {
    return this.uses.filter(({ appliesTo }) => appliesTo(file));
  }

  stepOf({ name, options }: LoaderUse): Step {
    return this.steps.stepFor(ownLoaderAt(loaderPath(name))!, options);
  }

  /** The source as the variant sees it, without the Sass asset map, which belongs to a build's entry stylesheets. */
  run(source: Source, job: Job): Promise<Source> {
    const uses = this.usesFor(job.file).filter(({ name }) => name !== 'sass-asset-map');
    return runSteps(
      uses.map((use) => this.stepOf(use)),
      source,
      job,
    );
  }

  private chooseLoaders(): LoaderUse[] {
    const { variables, ifdef, strings, filename, sassAssets } = this.variant;
    const uses = this.fileRules.map((rule): LoaderUse => {
      const options = { replacement: rule.replacement, condition: 'always' };
      const id = `file-${Buffer.from(rule.original).toString('hex')}`;
      return {
        name: 'file-replace',
        id,
        options,
        appliesTo: (file) => rule.matches(file) && this.fileRuleFor(file) === rule,
      };
    });
    const add = (name: LoaderName, id: string, options: object, fits: Matcher = () => true): void => {
      uses.push({ name, id, options, appliesTo: (file) => this.covers(file) && fits(file) });
    };

    // Needed even with no variables: without it, a forgotten variable would let every branch ship.
    add('ifdef', 'ifdef', { ...ifdef, variables });
    if (Object.keys(strings).length > 0) add('string-replace', 'strings', { values: strings });
    if (filename) {
      const isScript = (file: string): boolean => languageOf(file) === 'js';
      const placeholders = onlyPlaceholders(filename);
      add('filename-injector', 'filename', filename, isScript);
      if (placeholders) add('filename-injector', 'placeholders', placeholders, (file) => !isScript(file));
    }
    if (sassAssets) add('sass-asset-map', 'assets', sassAssets, (file) => /\.s[ac]ss$/i.test(file));
    return uses;
  }
}

function includeMatcher({ include, swaps = [] }: Variant, root: string): Matcher {
  if (toList(include).length === 0) return (file) => !/(?:^|\/)node_modules\//.test(relativePath(root, file));
  const isListed = createMatcher(include, root);
  // A swap's target may be written without its extension.
  const targets = swaps.flatMap(({ to }) => (typeof to === 'string' ? path.resolve(root, to) : []));
  const isTarget = (file: string): boolean =>
    targets.some((target) => file.startsWith(target) && /^(?:[./\\]|$)/.test(file.slice(target.length)));
  return (file) => isListed(file) || isTarget(file);
}

function onlyPlaceholders(options: FilenameInjectorOptions): FilenameInjectorOptions | undefined {
  const multiple = (options.multiple ?? [{}]).filter(({ mode = options.mode }) => mode === 'replace');
  return multiple.length > 0 ? { ...options, multiple } : undefined;
}
