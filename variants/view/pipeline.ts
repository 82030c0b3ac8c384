import path from 'node:path';
import type { LoaderName } from '../../loaders/aliases';
import type { FilenameInjectorOptions } from '../../loaders/filename-injector/schema';
import { isInDependency } from '../../loaders/ifdef/foreignBlocks';
import { createSettings, type Settings } from '../../loaders/ifdef/settings';
import { STEPS } from '../../loaders/steps';
import { createMatcher, indexPatterns, type Matcher } from '../../shared/files/globs';
import { isWithin, relativePath } from '../../shared/files/paths';
import { PrefixIndex } from '../../shared/files/prefixIndex';
import { lazy } from '../../shared/libraries';
import { getOrCreate, toList } from '../../shared/objects';
import type { Step } from '../../shared/steps/step';
import { languageOf } from '../../shared/text/languageOf';
import { catalogOf, type Catalog } from '../config/catalog';
import { HOW_TO_CHOOSE, type Variant } from '../config/resolveVariant';
import type { VariantsConfig } from '../config/schema';
import { canonicalPath, type LinkOptions } from '../layers/folders';
import { createOverlays, type Overlays } from '../layers/overlays';
import { Suffixes } from '../layers/suffixes';
import { createSwaps, type Swaps } from '../layers/swaps';
import { createForbiddenMatcher } from './forbidden';
import { isTextFile } from './isTextFile';
import { keyOf } from './key';
import { Merges } from './merges';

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

/** A variant's rules, compiled: which loaders run on which files, in which order. */
export class Pipeline {
  readonly variant: Variant;
  /** All variants of the config. */
  readonly catalog: Catalog;
  /** With its links followed, as the paths of a bundler's modules are. */
  readonly root: string;
  /** The variables of all variants. */
  readonly knownValues: Record<string, unknown[]>;
  /** The names of those that every variant has. */
  readonly sharedVariables: string[];
  readonly uses: LoaderUse[];
  readonly overlays: Overlays;
  readonly merges: Merges;
  readonly swaps: Swaps;
  readonly fileRules: FileRule[];
  /** The entries of `files` that match a file, the winner last. */
  readonly fileRulesFor: (file: string) => FileRule[];
  /** False if every import leads where it would without the variant. */
  readonly hasRoutes: boolean;
  /** False if no file is forbidden. */
  readonly mayForbid: boolean;
  /** By `forbid.files`, by what others own, or by a suffix that only others have. */
  readonly isForbidden: Matcher;
  readonly isExcluded: Matcher;
  readonly key = lazy(() => keyOf(this.variant));
  /** For reading directives outside the ifdef step. */
  readonly ifdef = lazy((): Settings =>
    createSettings({
      ...this.variant.ifdef,
      variables: this.variant.variables,
      knownValues: this.knownValues,
    }),
  );
  /** By their options. */
  private readonly steps = new Map<object, Step>();
  private readonly covered = new Map<string, boolean>();
  private readonly isIncluded: Matcher;
  private readonly textUses: LoaderUse[];
  private readonly fileUses: Map<FileRule | undefined, LoaderUse>;

  constructor(
    readonly config: VariantsConfig,
    name: string | undefined,
    private readonly givenRoot: string,
    readonly links?: LinkOptions,
  ) {
    const catalog = (this.catalog = catalogOf(config));
    const variant = (this.variant = catalog.variant(catalog.choose(name, HOW_TO_CHOOSE)));
    const root = (this.root = canonicalPath(givenRoot, links));
    this.knownValues = catalog.knownValues();
    this.sharedVariables = catalog.sharedVariables();
    this.isExcluded = createMatcher(variant.exclude, root);
    const suffixes = new Suffixes({
      own: variant.suffixes ?? [],
      others: variant.otherSuffixes ?? [],
      appliesTo: (file) => !isDependency(file, root) && !this.isExcluded(file),
    });
    this.overlays = createOverlays(variant.overlays ?? [], root, links, suffixes);
    this.merges = new Merges(this);
    this.swaps = createSwaps(variant.swaps ?? [], givenRoot, links);
    this.hasRoutes = !this.overlays.isEmpty || toList(variant.swaps).length > 0;
    this.mayForbid = toList(variant.forbid?.files).length > 0 || variant.otherSuffixes !== undefined;
    const isNamed = lazy(() => createForbiddenMatcher(variant.forbid?.files ?? [], root, catalog));
    this.isForbidden = (file) => isNamed()(file) || suffixes.foreignSuffixOf(file) !== undefined;
    this.isIncluded = includeMatcher(variant, root);
    this.fileRules = Object.entries(variant.files ?? {}).map(([original, replacement]) => ({
      original,
      replacement,
      matches: createMatcher(original, root),
    }));
    this.fileRulesFor = indexPatterns(
      this.fileRules.map((rule) => [rule.original, rule]),
      root,
    );
    this.fileUses = new Map(this.fileRules.map((rule) => [rule, this.useOf(rule)]));
    this.textUses = this.chooseTextLoaders();
    this.uses = [...this.fileUses.values(), ...this.textUses];
  }

  /** Whether the text loaders handle the file. What stands in for an included file counts as included. */
  covers(file: string): boolean {
    return getOrCreate(this.covered, file, () => {
      if (!path.isAbsolute(file) || this.isExcluded(file)) return false;
      const isWanted = this.isIncluded(file) || this.isIncluded(this.overlays.originalOf(file));
      return (isWanted || this.fileRuleFor(file) !== undefined || this.merges.has(file)) && isTextFile(file);
    });
  }

  fileRuleFor(file: string): FileRule | undefined {
    return this.fileRulesFor(file).at(-1);
  }

  usesFor(file: string): LoaderUse[] {
    const replacing = this.fileUses.get(this.fileRuleFor(file));
    const uses = this.textUses.filter(({ appliesTo }) => appliesTo(file));
    return replacing ? [replacing, ...uses] : uses;
  }

  stepOf({ name, options }: LoaderUse): Step {
    return getOrCreate(this.steps, options, () => STEPS[name](options, this.root));
  }

  stepsBeforeMerge(file: string): Step[] {
    return this.usesFor(file).flatMap((use) => (use.name === 'merge' ? [] : this.stepOf(use)));
  }

  /** False if no step has anything to do with the file as it is now. */
  concerns(file: string, content: Buffer): boolean {
    return this.usesFor(file).some((use) => this.stepOf(use).concerns?.(content) !== false);
  }

  /** False if the file is in every variant what it is on disk. Looks at no other file. */
  mayChange(file: string): boolean {
    return this.usesFor(file).length > 0 || this.mayBeReplaced(file);
  }

  /** False if no overlay, suffix, swap or entry of `files` can put another file in its place. */
  mayBeReplaced(file: string): boolean {
    return (
      this.fileRuleFor(file) !== undefined ||
      this.overlays.candidatesOf(file).length > 1 ||
      this.swaps.matchFile(file).length > 0
    );
  }

  isRootAt(folder: string): boolean {
    return this.withRealRoot(folder) === this.root;
  }

  withRealRoot(file: string): string {
    const { root, givenRoot } = this;
    return root !== givenRoot && isWithin(givenRoot, file) ? root + file.slice(givenRoot.length) : file;
  }

  private useOf(rule: FileRule): LoaderUse {
    return {
      name: 'file-replace',
      id: `file-${Buffer.from(rule.original).toString('hex')}`,
      options: { replacement: rule.replacement, condition: 'always', async: false },
      appliesTo: (file) => this.fileRuleFor(file) === rule,
    };
  }

  private chooseTextLoaders(): LoaderUse[] {
    const { variables, ifdef, strings, text = {}, filename, sassAssets } = this.variant;
    const uses: LoaderUse[] = [];
    const add = (name: LoaderName, id: string, options: object, fits: Matcher = () => true): void => {
      uses.push({ name, id, options, appliesTo: (file) => this.covers(file) && fits(file) });
    };

    // In a tree that `run` or `export` wrote, only installed packages are still as they were written.
    const isRaw = (file: string): boolean => !this.config.applied || isDependency(file, this.root);
    // Needed even with no variables: without it, a forgotten variable would let every branch ship.
    add('ifdef', 'ifdef', { ...ifdef, variables, knownValues: this.knownValues }, isRaw);
    const words = Object.entries({ values: strings, text }).filter(
      ([, keys]) => Object.keys(keys).length > 0,
    );
    if (words.length > 0) add('string-replace', 'strings', Object.fromEntries(words), isRaw);
    if (filename) {
      const isScript = (file: string): boolean => languageOf(file) === 'js';
      const placeholders = onlyPlaceholders(filename);
      add('filename-injector', 'filename', filename, isScript);
      if (placeholders) add('filename-injector', 'placeholders', placeholders, (file) => !isScript(file));
    }
    if (sassAssets) add('sass-asset-map', 'assets', sassAssets, (file) => /\.s[ac]ss$/i.test(file));
    // Last, so that each layer is JSON by then, whatever its directives and keys.
    const { merges } = this;
    if (!merges.isEmpty) {
      const options = { key: this.key(), plan: merges.plan };
      uses.push({
        name: 'merge',
        id: 'merge',
        options,
        appliesTo: (file) => merges.beneath(file).length > 0,
      });
    }
    return uses;
  }
}

export const isDependency = (file: string, root: string): boolean => isInDependency(relativePath(root, file));

function includeMatcher({ include, swaps = [] }: Variant, root: string): Matcher {
  if (toList(include).length === 0) return (file) => !isDependency(file, root);
  const isListed = createMatcher(include, root);
  // A swap's target may be written without its extension.
  const targets = new PrefixIndex<string>();
  for (const target of swaps.flatMap(({ to }) => (typeof to === 'string' ? path.resolve(root, to) : [])))
    targets.add(target, target);
  const isTarget = (file: string): boolean =>
    targets.find(file).some((target) => /^(?:[./\\]|$)/.test(file.slice(target.length)));
  return (file) => isListed(file) || isTarget(file);
}

function onlyPlaceholders(options: FilenameInjectorOptions): FilenameInjectorOptions | undefined {
  const multiple = (options.multiple ?? [{}]).filter(({ mode = options.mode }) => mode === 'replace');
  return multiple.length > 0 ? { ...options, multiple } : undefined;
}
