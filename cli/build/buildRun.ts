import type { Configuration } from 'webpack';
import { isForeign } from '../../shared/bundler/chain';
import { loadersOf } from '../../shared/bundler/internals/buildInfo';
import { VariantError } from '../../shared/errors';
import { displayPath, isWithin } from '../../shared/files/paths';
import { compile, wrongVariant, type Watcher } from './compile';
import { canForgetEsModules } from './config/freshModules';
import { isCommonJs, loadWebpackConfigs } from './config/webpackConfig';
import { Isolation } from './isolation';
import type { Setup } from './options';
import { outlineOf, requireSeparateOutputs, type Outline } from './outputs';
import { inOwnProcess } from './ownProcess';
import { describeError, emptyResult, type Result } from './result';
import { Groups, type Membership } from './sharing/groups';
import { SharedCache } from './sharing/sharedCache';

/** Text stands for a variant whose config fails. */
type Outlines = Map<string, Outline | string>;

/** Builds variants in turn: in this process and on one cache while that is safe, and else each in its own. */
export class BuildRun {
  private readonly startingEnv = { ...process.env };
  private readonly cache = new SharedCache();
  /** Set while variants may be built in this process. */
  private isolation: Isolation | undefined;
  /** Why they no longer may, unless the user asked for that. */
  private reasonToIsolate: string | undefined;
  /** Of the variants that are still to be built. */
  private readonly memberships = new Map<string, Membership[]>();
  /** The configs of the variant that was loaded last. A config may write files, so no others are up to date. */
  private loaded: { variant: string; configs: Configuration[] } | undefined;
  /** The errors of the variants whose config fails. */
  private readonly failures = new Map<string, string>();
  private hasBuiltHere = false;
  private haveForeignLoadersRun = false;

  constructor(private readonly setup: Setup) {}

  /** Runs the config for each variant, and throws if they cannot be built side by side. */
  async plan(variants: string[], { isolate = false }): Promise<void> {
    const { setup } = this;
    const outlines =
      (isolate ? undefined : await this.outlineHere(variants)) ??
      (await outlineEach(variants, (variant) =>
        inOwnProcess({ kind: 'outline', setup, variant }, this.startingEnv),
      ));

    const usable = new Map<string, Outline>();
    for (const [variant, outline] of outlines) {
      if (typeof outline === 'string') this.failures.set(variant, outline);
      else if (outline.otherVariant === undefined) usable.set(variant, outline);
      else throw wrongVariant(setup, variant, outline.otherVariant);
    }
    if (usable.size === 0) {
      const [failure] = this.failures.values();
      throw new VariantError(`${displayPath(setup.webpackConfig)} cannot be loaded: ${failure}`);
    }
    requireSeparateOutputs(usable);
  }

  async build(variant: string, watcher: Watcher): Promise<Result> {
    const failure = this.failures.get(variant);
    if (failure !== undefined) return emptyResult('failed', [failure]);
    const own = this.memberships.get(variant) ?? [];
    this.memberships.delete(variant);
    try {
      const resultHere = await this.buildHere(variant, own, watcher);
      const result =
        resultHere ??
        (await inOwnProcess({ kind: 'build', setup: this.setup, variant }, this.startingEnv, watcher));
      const notes =
        this.reasonToIsolate && !resultHere
          ? [`Each variant takes a process of its own and shares no work, as ${this.reasonToIsolate}.`]
          : own.flatMap(({ difference }) =>
              difference ? `${variant} shares no work with earlier variants, as ${difference}.` : [],
            );
      return { ...result, notes: [...result.notes, ...notes] };
    } catch (error) {
      return watcher.signal.aborted ? emptyResult('stopped') : emptyResult('failed', [describeError(error)]);
    }
  }

  /** Nothing, if the configs that ran here may have changed each other. */
  private async outlineHere(variants: string[]): Promise<Outlines | undefined> {
    const { context } = this.setup.fallback;
    const isolation = new Isolation(isWithin(process.cwd(), context) ? process.cwd() : context);
    const groups = new Groups();
    const outlines = await outlineEach(variants, async (variant) => {
      const configs = await this.load(variant, isolation);
      this.memberships.set(variant, groups.add(variant, configs));
      return outlineOf(configs, variant);
    });
    this.isolation = isolation;
    if (variants.length === 1) return outlines;

    const folders = [...outlines.values()].flatMap((one) => (typeof one === 'string' ? [] : one.folders));
    if (!canForgetEsModules && !isCommonJs(this.setup.webpackConfig))
      this.isolateIf('Node before 20.6 cannot run the imports of an ES module twice');
    this.isolateIf(isolation.afterAllConfigs(folders));
    if (groups.haveChanged())
      this.isolateIf('the webpack config changes an object that belongs to a package');
    return this.reasonToIsolate ? undefined : outlines;
  }

  /** Nothing, if the variant needs a process of its own. */
  private async buildHere(variant: string, own: Membership[], watcher: Watcher): Promise<Result | undefined> {
    const { cache, memberships, isolation } = this;
    // A plugin of the project's own can hand the name to a loader by any route, and leaves no work to share.
    if (!isolation || (this.haveForeignLoadersRun && own.some(({ isOpaque }) => isOpaque))) return undefined;
    const isPlanned = this.loaded?.variant === variant;
    const configs = isPlanned ? this.loaded!.configs : await this.load(variant, isolation);
    this.loaded = undefined;
    const isAlone = memberships.size === 0 && !this.hasBuiltHere;
    if (!(isAlone && isPlanned) && this.isolateIf(isolation.beforeBuild())) return undefined;

    this.hasBuiltHere = true;
    const { result, compilations, isRunning } = await compile(
      this.setup,
      variant,
      configs,
      watcher,
      isAlone
        ? undefined
        : (compiler, place) => {
            cache.serve(compiler, own[place]!);
            isolation.watch(compiler);
          },
    );
    this.isolateIf(isRunning ? `the build of ${variant} did not end` : isolation.afterBuild(compilations));
    this.haveForeignLoadersRun ||= compilations.some(({ modules }) =>
      [...modules].some((module) => loadersOf(module).some(isForeign)),
    );
    cache.release(compilations, this.isolation ? [...memberships.values()].flat() : []);
    return result;
  }

  private isolateIf(reason: string | undefined): boolean {
    this.reasonToIsolate ??= reason;
    if (reason) this.isolation = undefined;
    return Boolean(reason);
  }

  private async load(variant: string, isolation: Isolation): Promise<Configuration[]> {
    this.loaded = undefined;
    const configs = await isolation.runConfig(variant, () => loadWebpackConfigs(this.setup, variant));
    this.loaded = { variant, configs };
    return configs;
  }
}

async function outlineEach(
  variants: string[],
  outline: (variant: string) => Promise<Outline>,
): Promise<Outlines> {
  const outlines: Outlines = new Map();
  for (const variant of variants) outlines.set(variant, await outline(variant).catch(describeError));
  return outlines;
}
