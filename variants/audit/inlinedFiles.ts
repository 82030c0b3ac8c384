// Babel's plugins inline a query, a template or JSON, and do not say so. Dropped code beside it uses the same names.
import path from 'node:path';
import { getOrCreate } from '../../shared/objects';
import type { Read } from './buildResult';
import type { Inventory } from './inventory';
import { showsLiveText } from './suspicions';
import type { Unit } from './units';
import { textOf } from './unwrap';

const END_OF_QUOTED_PATH = /(?<=[/'"`])[^/'"`\s]+(?=['"`])/g;
/** A tool may take little of the file, such as the class names of a stylesheet. */
const ENOUGH_WORDS = 2;

export class InlinedFiles {
  private byName: Map<string, string[]> | undefined;

  /** `others` are the files of the project that the build is not known to use. */
  constructor(
    private readonly inventory: Inventory,
    private readonly others: string[],
  ) {}

  /** The live files that a module's live text names, and whose own words its result holds. */
  readsOf(unit: Unit): Read[] {
    const { inventory } = this;
    const { own, tool } = unit;
    if (own === undefined || tool === undefined) return [];
    const names = new Set(textOf(inventory.sources.liveContentOf(own)).match(END_OF_QUOTED_PATH));
    const asWritten = [inventory.sources.bytesOf(own) ?? ''];
    return [...names]
      .flatMap((name) => (this.byName ??= this.index()).get(name) ?? [])
      .filter((file) => inventory.isLiveText(file))
      .filter((file) => showsLiveText(unit, file, asWritten, inventory, ENOUGH_WORDS))
      .map((file) => ({ file, tool }));
  }

  private index(): Map<string, string[]> {
    const byName = new Map<string, string[]>();
    for (const file of new Set([...this.inventory.inputs, ...this.others])) {
      const { base, name } = path.parse(file);
      for (const key of new Set([base, name])) getOrCreate(byName, key, () => []).push(file);
    }
    return byName;
  }
}
