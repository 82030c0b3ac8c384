// Where imports lead, for a reader that has no resolver of its own to ask.
import { createRequire } from 'node:module';
import path from 'node:path';
import { findFile } from './findFile';
import { locateFolder } from './folders';
import { chooseSwap, followSwaps, type Choice } from './followSwaps';
import { beneath, type Layers } from './layers';
import type { Spelling } from './otherNames';
import { splitRequest } from './requests';
import type { RequestDetails } from './schema';
import { missingTarget, type Swaps } from './swaps';

export interface Route {
  /** The layer that was reached, before any swap. */
  layer: string;
  /** `false` for an empty module. Undefined if `swap` names something that is no file of the project. */
  file: string | false | undefined;
  swap?: Choice & { to: string };
  /** The swaps that matched, by their place in the config. */
  matched: number[];
  /** A swap's function was asked, or may have been. */
  isVolatile: boolean;
}

export class Router {
  constructor(
    private readonly layers: Layers,
    private readonly swaps: Swaps,
    private readonly root: string,
  ) {}

  /** Whether the path exists in some layer. */
  readonly has = (file: string): boolean =>
    this.layers.overlays.candidatesOf(file).some(this.layers.disk.isFile);

  layersOf(file: string, spelling?: Spelling): string[] {
    const found = this.layers.overlays.candidatesOf(file).findLast(this.layers.disk.isFile);
    return found ? this.layers.stackOf(found, spelling) : [];
  }

  /** Applies overlays and `file` swaps. Undefined if no layer has the file. */
  route(file: string, details: RequestDetails, spelling?: Spelling): Route | undefined {
    const stack = this.layersOf(file, spelling);
    if (stack.length === 0) return undefined;
    const lower = beneath(stack, details.issuer) ?? beneath(this.layers.realPathsOf(stack), details.issuer);
    const route: Route = { layer: lower ?? stack[0]!, file: lower, matched: [], isVolatile: false };
    if (lower) return route;

    const steps = followSwaps(this.swaps, { stack, suffix: '' }, details, ({ index }) => {
      route.matched.push(index);
      route.isVolatile ||= this.swaps.hasFunction(index);
    });
    let step = steps.next();
    while (!step.done) {
      const target = this.findTarget(step.value.to);
      if (!target) return { ...route, swap: step.value };
      step = steps.next({ file: target, stack: this.layersOf(target), suffix: '' });
    }
    return { ...route, file: step.value.file };
  }

  /** The `request` swap that wins. A replacement that imports what it replaces gets none. */
  swapRequest(request: string, issuer: string): Choice | undefined {
    const rules = this.swaps.matchRequest(request);
    const choice = chooseSwap(rules.map((rule) => [rule, () => rule.targetFor({ request, issuer })]));
    const target = choice?.to && this.findTarget(choice.to);
    return target && this.layersOf(target).includes(issuer) ? undefined : choice;
  }

  /** A swap's `to`. Undefined for a package's main file, which takes a resolver to find. */
  findTarget(to: string): string | undefined {
    const { name } = splitRequest(to);
    const file = path.resolve(this.root, name);
    const found =
      findFile(file, false, this.has) ?? findFile(file, true, this.has) ?? locateFolder(name, this.root);
    return this.has(found) ? found : undefined;
  }

  /** The route's end, with a package found as Node finds it. Throws if a broken link stands there. */
  requireFile({ file, swap }: Route): string | false {
    if (file && this.layers.overlays.standsIn(file)) this.layers.disk.requireOpen(file);
    if (file !== undefined) return file;
    try {
      const found = createRequire(path.join(this.root, 'index.js')).resolve(swap!.to);
      if (path.isAbsolute(found)) return found;
    } catch {
      // Reported below.
    }
    throw missingTarget(swap!, this.root, this.layers.disk);
  }
}
