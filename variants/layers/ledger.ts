import { getOrCreate } from '../../shared/objects';
import type { Replacement } from '../report';

/** The rules that one import matched, by their place in the options, and what came of it. */
export interface Effect {
  swaps: number[];
  overlays: number[];
  replacement?: Replacement;
}

/** What the rules did in one compilation and its children. */
export class Ledger {
  readonly swaps = new Set<number>();
  readonly overlays = new Set<number>();
  /** For each limit, the files that it was asked about. */
  readonly limits = new Map<number, Set<string>>();
  /** Files that were used without webpack resolving them. */
  readonly markedFiles = new Set<string>();
  private readonly replaced = new Map<string, Replacement>();

  add({ swaps, overlays, replacement }: Effect): void {
    for (const index of swaps) this.swaps.add(index);
    for (const index of overlays) this.overlays.add(index);
    if (replacement) this.replaced.set(`${replacement.from}\0${replacement.to}`, replacement);
  }

  addLimited(index: number, name: string): void {
    getOrCreate(this.limits, index, () => new Set<string>()).add(name);
  }

  replacements(): Replacement[] {
    return [...this.replaced.keys()].sort().map((key) => ({ ...this.replaced.get(key)! }));
  }
}
