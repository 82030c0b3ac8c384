import path from 'node:path';
import type { Resolver } from 'webpack';
import type { VariantError } from '../../shared/errors';
import { ImportRoute, type Lookups } from '../../variants/imports/importRoute';
import type { Spelling } from '../../variants/layers/otherNames';
import {
  escapePath,
  hasScheme,
  isLoaderReentry,
  joinSuffixes,
  splitRequest,
  type Import,
} from '../../variants/layers/requests';
import { missingTarget } from '../../variants/layers/swaps';
import { Finder, type WatchedPaths } from './finder';
import type { Effect } from '../../variants/layers/ledger';
import type { SwapState } from './swapState';

export type PathResolver = Resolver & { withOptions(options: object): Resolver };

const LENIENT = { fullySpecified: false };

const spellingOf = (request: string, { options: { extensions, mainFiles } }: Resolver): Spelling => ({
  written: path.basename(request),
  extensions,
  mainFiles,
});

export const hasFileRules = ({ options, overlays }: SwapState): boolean =>
  !overlays.isEmpty || options.swaps.some(({ file }) => file !== undefined);

/** Whether `file`, to which webpack resolved `request`, is in no overlay, and is neither covered nor swapped. */
export function isLeftAlone(
  { layers, swaps }: SwapState,
  file: string,
  request: string,
  resolver: Resolver,
): boolean {
  const [top, ...lower] = layers.stackOf(file, spellingOf(request, resolver));
  return (
    top === file &&
    lower.length === 0 &&
    !layers.overlays.standsIn(file) &&
    swaps.matchFile(file).length === 0
  );
}

/** Takes one import through the routing rule: `swapRequest`, and then `swapFile` unless webpack finds it to be an external. */
export class Redirect {
  /** What webpack should resolve; `false` for an empty module. */
  request: string | false;
  /** The target of a `request` swap as written, which may name an external. */
  swappedRequest?: string;
  private readonly route: ImportRoute;
  private missingTarget?: VariantError;

  constructor(
    private readonly state: SwapState,
    readonly source: Import,
    private readonly resolver: PathResolver,
    private readonly watched?: WatchedPaths,
  ) {
    this.request = source.request;
    const details = { request: splitRequest(source.request).name, issuer: source.issuer };
    this.route = new ImportRoute(state, details, (request) => spellingOf(request, resolver));
  }

  get effect(): Effect {
    return this.route.effect;
  }

  /** The answer may change although the importer does not. */
  get isVolatile(): boolean {
    return this.route.isVolatile;
  }

  async swapRequest(): Promise<void> {
    const { swaps, root, disk } = this.state;
    const { loaders, name, suffix } = splitRequest(this.source.request);
    if (swaps.matchRequest(name).length === 0) return;
    if (isLoaderReentry(this.source, path.resolve(this.source.context, name))) return;
    const { choice, target } = (await this.withTargets(this.route.swapRequest())) ?? {};
    if (!choice) return;
    if (choice.to === false || target?.file === false) return void (this.request = false);
    this.swappedRequest = choice.to;
    this.request = target?.file
      ? loaders + escapePath(target.file) + joinSuffixes(target.suffix ?? '', suffix)
      : choice.to;
    if (!target) this.missingTarget = missingTarget({ ...choice, to: choice.to }, root, disk);
  }

  async swapFile(): Promise<void> {
    if (this.missingTarget) throw this.missingTarget;
    if (this.request === false || !hasFileRules(this.state)) return;
    const { context, issuer } = this.source;
    const { loaders, name, suffix } = splitRequest(this.request);
    if (name === '' || hasScheme(name) || hasScheme(context)) return;
    const found = await new Finder(this.state, this.resolver, issuer, this.watched).find(
      context,
      name,
      suffix,
    );
    if (!found?.file || isLoaderReentry(this.source, found.file)) return;

    const reached = await this.withTargets(this.route.follow(found.file, name, found.suffix));
    if (!reached.file) return void (this.request = false);
    if (reached.file === found.file && !found.isFromOtherLayer) return;
    this.route.isVolatile = true;
    this.request = loaders + escapePath(reached.file) + reached.suffix!;
  }

  /** A swap's `to` is not held to the importer's rule that ES modules spell extensions out. */
  private async withTargets<Result>(lookups: Lookups<Result>): Promise<Result> {
    const { state, resolver, source, watched } = this;
    let step = lookups.next();
    while (!step.done) {
      const finder = new Finder(state, resolver.withOptions(LENIENT), source.issuer, watched);
      step = lookups.next(await finder.findTarget(step.value, source.context));
    }
    return step.value;
  }
}
