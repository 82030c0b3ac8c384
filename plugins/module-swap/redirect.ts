import path from 'node:path';
import type { Resolver } from 'webpack';
import { VariantError } from '../../shared/errors';
import { relativePath } from '../../shared/paths';
import { didYouMean } from '../../shared/suggest';
import { Finder, type Found, type WatchedPaths } from './finder';
import { canonicalPath } from './folders';
import { layerStack } from './layerStack';
import type { Effect } from './ledger';
import { escapePath, hasScheme, isLoaderReentry, joinSuffixes, splitRequest, type Import } from './requests';
import type { SwapTarget } from './schema';
import type { Session } from './session';
import type { SwapRule } from './swaps';

interface Choice {
  rule: Pick<SwapRule<never>, 'index' | 'name'>;
  to: SwapTarget;
}

const LENIENT = { fullySpecified: false };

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
    const choice = this.choose(rules.map((rule) => [rule, () => rule.targetFor({ request: name, issuer })]));
    if (!choice) return;
    const from = path.isAbsolute(name) ? this.show(name) : name;
    if (choice.to === false) return this.empty(from);

    const found = await this.findTarget(choice.to);
    if (found?.file === false) return this.empty(from);
    if (found && (await this.isImporter(found.file, choice.to))) return;
    this.swappedRequest = choice.to;
    this.request = found ? loaders + escapePath(found.file) + joinSuffixes(found.suffix, suffix) : choice.to;
    this.effect.replacement = { from, to: found ? this.show(found.file) : choice.to };
    if (!found) this.missingTarget = await this.describeMissing(choice.rule.name, choice.to);
  }

  async swapFile(): Promise<void> {
    if (this.missingTarget) throw this.missingTarget;
    const { options } = this.session;
    const hasRules = options.overlays.length > 0 || options.swaps.some(({ file }) => file !== undefined);
    if (this.request === false || !hasRules) return;
    const { context, issuer } = this.source;
    const { loaders, name, suffix } = splitRequest(this.request);
    if (name === '' || hasScheme(name) || hasScheme(context)) return;
    const found = await new Finder(this.session, this.resolver, issuer, this.watched).find(
      context,
      name,
      suffix,
    );
    if (!found?.file || isLoaderReentry(this.source, found.file)) return;

    const stack = await this.stackOf(found.file, name);
    const from = this.show(stack.at(-1)!);
    const beneathImporter = stack.includes(issuer) ? stack[stack.indexOf(issuer) + 1] : undefined;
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

  /** A target can be overlaid and swapped in its turn. Each rule applies once, and no file comes twice. */
  private async followSwaps(start: string[], startSuffix: string): Promise<Found> {
    const { issuer } = this.source;
    const request = splitRequest(this.source.request).name;
    const applied = new Set<number>();
    const passed = new Set(start);
    let [stack, suffix] = [start, startSuffix];
    for (;;) {
      const matches = stack
        .flatMap((file) => this.session.swaps.matchFile(file).map((rule) => ({ rule, file })))
        .filter(({ rule }) => !applied.has(rule.index))
        .reverse()
        .sort((a, b) => b.rule.index - a.rule.index);
      const choice = this.choose(
        matches.map(({ rule, file }) => [rule, () => rule.targetFor({ file, request, issuer })]),
      );
      if (!choice) break;
      if (choice.to === false) return { file: false, suffix };
      const found = await this.findTarget(choice.to);
      if (!found) throw await this.describeMissing(choice.rule.name, choice.to);
      if (found.file === false) return found;
      if (passed.has(found.file) || (await this.isImporter(found.file, choice.to))) break;
      applied.add(choice.rule.index);
      stack = await this.stackOf(found.file, choice.to);
      suffix = joinSuffixes(found.suffix, suffix);
      for (const file of stack) passed.add(file);
    }
    return { file: stack[0]!, suffix };
  }

  /** A rule that a later one outranks has still matched. */
  private choose(matches: [Choice['rule'], () => SwapTarget | undefined][]): Choice | undefined {
    this.isVolatile ||= matches.length > 0;
    this.effect.swaps.push(...matches.map(([rule]) => rule.index));
    for (const [rule, target] of matches) {
      const to = target();
      if (to !== undefined) return { rule, to };
    }
    return undefined;
  }

  private async stackOf(file: string, written: string): Promise<string[]> {
    const { overlays } = this.session;
    if (overlays.candidatesOf(file).length === 1) return [file];
    this.isVolatile = true;
    const stack = await layerStack(this.session, file, written, this.resolver.options);
    const real = stack.map((member) => {
      const layer = overlays.layerOf(member);
      if (layer) this.effect.overlays.push(layer.index);
      // An overlay's file may be a link, and webpack names an importer by its real path.
      return layer ? canonicalPath(member, this.session.links) : member;
    });
    return [...new Set(real)];
  }

  private async isImporter(file: string, written: string): Promise<boolean> {
    return (await this.stackOf(file, written)).includes(this.source.issuer);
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

  private async describeMissing(ruleName: string, to: string): Promise<VariantError> {
    const file = path.resolve(this.session.root, to);
    const hint = didYouMean(path.basename(file), await this.session.disk.namesIn(path.dirname(file)));
    return new VariantError(
      `${ruleName}: cannot find '${path.isAbsolute(to) ? this.show(to) : to}'. ` +
        `\`to\` must be a path from webpack's context or an installed package.${hint}`,
    );
  }

  private empty(from: string): void {
    this.request = false;
    this.effect.replacement = { from: this.effect.replacement?.from ?? from, to: false };
  }

  private show(file: string): string {
    return relativePath(this.session.root, file);
  }
}
