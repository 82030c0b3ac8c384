// The one rule for where an import leads. It opens no resolver itself: it yields each swap's target for its caller to
// look up, so that a bundler can answer in its own time, and TypeScript or Jest at once.
import path from 'node:path';
import { relativePath } from '../../shared/files/paths';
import { chooseSwap, followSwaps, type Choice } from '../layers/followSwaps';
import { beneath, type Layers } from '../layers/layers';
import type { Effect } from '../layers/ledger';
import type { Spelling } from '../layers/otherNames';
import type { RequestDetails } from '../layers/schema';
import { missingTarget, type Swaps } from '../layers/swaps';

export interface Rules {
  root: string;
  layers: Layers;
  swaps: Swaps;
}

export interface Found {
  /** `false` for an empty module. Undefined for an external or a virtual one. */
  file: string | false | undefined;
  /** A query and fragment. */
  suffix?: string;
}

/** Yields the `to` of a swap, and is given what that names, if anything. */
export type Lookups<Result> = Generator<string, Result, Found | undefined>;

/** One import's way through the rules: `swapRequest`, then `follow` with the file that the request names by then. */
export class ImportRoute {
  readonly effect: Effect = { swaps: [], overlays: [] };
  /** The answer may change although the importer does not. */
  isVolatile = false;
  /** The files that stand for the one that `follow` was given, top first. */
  stack: string[] = [];

  constructor(
    private readonly rules: Rules,
    private readonly details: RequestDetails,
    private readonly spellingOf: (request: string) => Spelling,
  ) {}

  /** The `request` swap that wins. Its target is undefined if it was not found, which may still be an external. */
  *swapRequest(): Lookups<{ choice: Choice; target: Found | undefined } | undefined> {
    const { request, issuer } = this.details;
    const matches = this.rules.swaps.matchRequest(request);
    const choice = chooseSwap(
      matches.map((rule) => [rule, () => rule.targetFor(this.details)]),
      this.onMatch,
    );
    if (!choice) return undefined;
    const { to } = choice;
    const target: Found | undefined = to === false ? { file: false } : yield to;
    // A replacement that imports what it replaces gets the original.
    if (to && target?.file && this.stackOf(target.file, to).includes(issuer)) return undefined;
    this.noteReplacement(this.nameOf(request), target?.file ?? to);
    return { choice, target };
  }

  /** Applies overlays and `file` swaps. `request` is what named the file. */
  *follow(file: string, request: string, suffix = ''): Lookups<Found> {
    const { swaps, root, layers } = this.rules;
    const stack = (this.stack = this.stackOf(layers.disk.ownSpellingOf(file), request));
    const lower = beneath(stack, this.details.issuer);
    if (lower) return this.requireOpen({ file: lower, suffix });

    const from = this.nameOf(stack.at(-1)!);
    const steps = followSwaps(swaps, { stack, suffix }, this.details, this.onMatch);
    let step = steps.next();
    while (!step.done) {
      const { to } = step.value;
      const target = yield to;
      if (!target) throw missingTarget(step.value, root, layers.disk);
      if (target.file === undefined) {
        this.noteReplacement(from, to);
        return target;
      }
      step = steps.next(
        target.file !== false && {
          file: target.file,
          suffix: target.suffix ?? '',
          stack: this.stackOf(target.file, to),
        },
      );
    }
    if (this.effect.replacement || step.value.file !== stack.at(-1))
      this.noteReplacement(from, step.value.file);
    return this.requireOpen(step.value);
  }

  private requireOpen(found: Found): Found {
    const { overlays, disk } = this.rules.layers;
    if (found.file && overlays.standsIn(found.file)) disk.requireOpen(found.file);
    return found;
  }

  private readonly onMatch = ({ index }: Choice['rule']): void => {
    this.isVolatile = true;
    this.effect.swaps.push(index);
  };

  private stackOf(file: string, request: string): string[] {
    const { layers } = this.rules;
    if (layers.overlays.candidatesOf(file).length === 1) return [file];
    this.isVolatile = true;
    const stack = layers.stackOf(file, this.spellingOf(request));
    this.effect.overlays.push(...stack.flatMap((member) => layers.overlays.layerOf(member)?.index ?? []));
    return layers.realPathsOf(stack);
  }

  private noteReplacement(from: string, to: string | false): void {
    this.effect.replacement = { from: this.effect.replacement?.from ?? from, to: to && this.nameOf(to) };
  }

  private nameOf(name: string): string {
    return path.isAbsolute(name) ? relativePath(this.rules.root, name) : name;
  }
}
