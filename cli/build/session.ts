import type { Configuration } from 'webpack';
import { VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { compile, wrongVariant, type Watcher } from './compile';
import { Environment } from './config/environment';
import { loadWebpackConfigs } from './config/webpackConfig';
import type { Setup } from './options';
import { outlineOf, requireSeparateOutputs, type Outline } from './outputs';
import { inOwnProcess } from './ownProcess';
import { describeError, emptyResult, type Result } from './result';
import { Groups, type Membership } from './sharing/groups';
import { SharedCache } from './sharing/sharedCache';

/** Builds variants in turn: in this process and on one cache while that is safe, and else each in its own. */
export class Session {
  private readonly environment = new Environment();
  private readonly cache = new SharedCache();
  /** Of the variants that are still to be built. */
  private readonly memberships = new Map<string, Membership[]>();
  /** The configs of the variant that was loaded last. A config may write files, so no others are up to date. */
  private loaded: { variant: string; configs: Configuration[] } | undefined;
  /** The errors of the variants whose config fails. */
  private readonly failures = new Map<string, string>();
  /** Why this process cannot be trusted with a further variant. */
  private leak: string | undefined;

  constructor(private readonly setup: Setup) {}

  /** Runs the config for each variant, and throws if they cannot be built side by side. */
  async plan(variants: string[]): Promise<void> {
    const { setup, environment } = this;
    const groups = new Groups();
    let outlines = await outlineEach(variants, async (variant) => {
      const configs = await this.load(variant);
      this.memberships.set(variant, groups.add(variant, configs));
      return outlineOf(configs, variant);
    });
    this.leak = environment.findLeak();
    if (groups.haveChanged()) this.leak ??= 'the webpack config changes an object that belongs to a package';
    if (this.leak) {
      outlines = await outlineEach(variants, (variant) =>
        inOwnProcess({ kind: 'outline', setup, variant }, environment.original),
      );
    }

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
    const { setup, environment } = this;
    const failure = this.failures.get(variant);
    if (failure !== undefined) return emptyResult('failed', [failure]);
    try {
      this.leak ??= environment.findLeak();
      if (!this.leak) return await this.buildHere(variant, watcher);
      const result = await inOwnProcess({ kind: 'build', setup, variant }, environment.original, watcher);
      result.notes.push(`Each variant takes a process of its own and shares no work, as ${this.leak}.`);
      return result;
    } catch (error) {
      return watcher.signal.aborted ? emptyResult('stopped') : emptyResult('failed', [describeError(error)]);
    }
  }

  private async buildHere(variant: string, watcher: Watcher): Promise<Result> {
    const { cache, memberships } = this;
    const own = memberships.get(variant)!;
    const isAlone = memberships.size === 1 && cache.isEmpty();
    memberships.delete(variant);
    const configs = this.loaded?.variant === variant ? this.loaded.configs : await this.load(variant);
    this.loaded = undefined;
    const { result, compilations, leak } = await compile(
      this.setup,
      variant,
      configs,
      watcher,
      isAlone ? undefined : (compiler, place) => cache.serve(compiler, own[place]!),
    );
    this.leak = leak;
    cache.release(compilations, [...memberships.values()].flat());
    for (const { difference } of own)
      if (difference) result.notes.push(`${variant} shares no work with earlier variants, as ${difference}.`);
    return result;
  }

  private async load(variant: string): Promise<Configuration[]> {
    this.loaded = undefined;
    const configs = await this.environment.enter(variant, () => loadWebpackConfigs(this.setup, variant));
    this.loaded = { variant, configs };
    return configs;
  }
}

/** Text stands for a variant whose config fails. */
async function outlineEach(
  variants: string[],
  outline: (variant: string) => Promise<Outline>,
): Promise<Map<string, Outline | string>> {
  const outlines = new Map<string, Outline | string>();
  for (const variant of variants) outlines.set(variant, await outline(variant).catch(describeError));
  return outlines;
}
