import path from 'node:path';
import type { Resolver } from 'webpack';
import type { VariantError } from '../../shared/errors';
import { relativePath } from '../../shared/files/paths';
import { chooseSwap, followSwaps, type Destination, type OnMatch } from '../../variants/layers/followSwaps';
import { beneath } from '../../variants/layers/layers';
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
import { Finder, type Found, type WatchedPaths } from './finder';
import type { Effect } from '../../variants/layers/ledger';
import type { Session } from './session';

const LENIENT = { fullySpecified: false };

const spellingOf = (request: string, { options: { extensions, mainFiles } }: Resolver): Spelling => ({
  written: path.basename(request),
  extensions,
  mainFiles,
});

export const hasFileRules = ({ options, overlays }: Session): boolean =>
  !overlays.isEmpty || options.swaps.some(({ file }) => file !== undefined);

/** Whether `file`, to which webpack resolved `request`, is in no overlay, and is neither covered nor swapped. */
export function isLeftAlone(
  { layers, swaps }: Session,
  file: string,
  request: string,
  resolver: Resolver,
): boolean {
  const [top, ...lower] = layers.stackOf(file, spellingOf(request, resolver));
  return (
    top === file && lower.length === 0 && !layers.overlays.layerOf(file) && swaps.matchFile(file).length === 0
  );
}

/** Decides where one import leads: `swapRequest`, and then `swapFile` unless webpack finds it to be an external. */
export class Redirect {
  /** What webpack should resolve; `false` for an empty module. */
  request: string | false;
  /** The target of a `request` swap as written, which may name an external. */
  swappedRequest?: string;
  /** The answer may change although the importer does not. */
  isVolatile = false;
  readonly effect: Effect = { swaps: [], overlays: [] };
  private missingTarget?: VariantError;

  constructor(
    private readonly session: Session,
    readonly source: Import,
    private readonly resolver: Resolver & { withOptions(options: object): Resolver },
    private readonly watched?: WatchedPaths,
  ) {
    this.request = source.request;
  }

  async swapRequest(): Promise<void> {
    const { context, issuer, request } = this.source;
    const { loaders, name, suffix } = splitRequest(request);
    const rules = this.session.swaps.matchRequest(name);
    if (rules.length === 0 || isLoaderReentry(this.source, path.resolve(context, name))) return;
    const choice = chooseSwap(
      rules.map((rule) => [rule, () => rule.targetFor({ request: name, issuer })]),
      this.onMatch,
    );
    if (!choice) return;
    const from = path.isAbsolute(name) ? this.show(name) : name;
    if (choice.to === false) return this.empty(from);

    const found = await this.findTarget(choice.to);
    if (found?.file === false) return this.empty(from);
    if (found && this.stackOf(found.file, choice.to).includes(issuer)) return;
    this.swappedRequest = choice.to;
    this.request = found ? loaders + escapePath(found.file) + joinSuffixes(found.suffix, suffix) : choice.to;
    this.effect.replacement = { from, to: found ? this.show(found.file) : choice.to };
    if (!found)
      this.missingTarget = missingTarget({ ...choice, to: choice.to }, this.session.root, this.session.disk);
  }

  async swapFile(): Promise<void> {
    if (this.missingTarget) throw this.missingTarget;
    if (this.request === false || !hasFileRules(this.session)) return;
    const { context, issuer } = this.source;
    const { loaders, name, suffix } = splitRequest(this.request);
    if (name === '' || hasScheme(name) || hasScheme(context)) return;
    const found = await new Finder(this.session, this.resolver, issuer, this.watched).find(
      context,
      name,
      suffix,
    );
    if (!found?.file || isLoaderReentry(this.source, found.file)) return;

    const stack = this.stackOf(found.file, name);
    const from = this.show(stack.at(-1)!);
    const beneathImporter = beneath(stack, issuer);
    const result = beneathImporter
      ? { ...found, file: beneathImporter }
      : await this.followSwaps(stack, found.suffix);
    if (result.file === false) return this.empty(from);
    if (result.file !== found.file || found.isFromOtherLayer) {
      this.isVolatile = true;
      this.request = loaders + escapePath(result.file) + result.suffix;
    }
    if (!beneathImporter && (this.effect.replacement || result.file !== stack.at(-1))) {
      this.effect.replacement = { from: this.effect.replacement?.from ?? from, to: this.show(result.file) };
    }
  }

  private async followSwaps(stack: string[], suffix: string): Promise<Destination> {
    const { swaps, root, disk } = this.session;
    const details = { request: splitRequest(this.source.request).name, issuer: this.source.issuer };
    const steps = followSwaps(swaps, { stack, suffix }, details, this.onMatch);
    let step = steps.next();
    while (!step.done) {
      const { to } = step.value;
      const found = await this.findTarget(to);
      if (!found) throw missingTarget(step.value, root, disk);
      step = steps.next(
        found.file !== false && { ...found, file: found.file, stack: this.stackOf(found.file, to) },
      );
    }
    return step.value;
  }

  private readonly onMatch: OnMatch = ({ index }) => {
    this.isVolatile = true;
    this.effect.swaps.push(index);
  };

  private stackOf(file: string, request: string): string[] {
    const { overlays, layers } = this.session;
    if (overlays.candidatesOf(file).length === 1) return [file];
    this.isVolatile = true;
    const stack = layers.stackOf(file, spellingOf(request, this.resolver));
    this.effect.overlays.push(...stack.flatMap((member) => overlays.layerOf(member)?.index ?? []));
    return layers.realPathsOf(stack);
  }

  /** `to` is not held to the importer's rule that ES modules spell extensions out. */
  private findTarget(to: string): Promise<Found | undefined> {
    const finder = new Finder(
      this.session,
      this.resolver.withOptions(LENIENT),
      this.source.issuer,
      this.watched,
    );
    return finder.findTarget(to, this.source.context);
  }

  private empty(from: string): void {
    this.request = false;
    this.effect.replacement = { from: this.effect.replacement?.from ?? from, to: false };
  }

  private show(file: string): string {
    return relativePath(this.session.root, file);
  }
}
