import { createMentionFinder, findKeys } from '../../loaders/string-replace/findKeys';
import { VariantError } from '../../shared/errors';
import { getOrCreate } from '../../shared/objects';
import { isDependency } from '../view/pipeline';
import type { BuiltModule, OutputFile } from './buildResult';
import type { Inventory } from './inventory';
import type { Segment, Segmenter } from './segments';
import { textOf, type Content } from './unwrap';

/** A source map shows each file as it was written, keys and all. */
const SOURCES_IN_MAP = /"(?:sourcesContent|names)":\s*\[(?:"[^"\\]*(?:\\.[^"\\]*)*"|[^"\]])*\]/g;

/** Finds keys of `strings` and `text` that reached the output by a way that the variant's steps do not cover. */
export class KeyFinder {
  private readonly find: ReturnType<typeof createMentionFinder>;
  private readonly held = new WeakMap<BuiltModule | Segment, Set<string>>();
  private readonly missed = new WeakMap<BuiltModule, string[]>();

  constructor(
    private readonly keys: string[],
    private readonly segmenter: Segmenter,
  ) {
    this.find = createMentionFinder(keys);
  }

  findKeysLeft(inventory: Inventory): VariantError[] {
    const { build, sources } = inventory;
    const emitted = new Map<string, OutputFile[]>();
    for (const file of this.keys.length > 0 ? build.output : []) {
      // A compressed copy has the keys of the file beside it.
      if (/\.(?:map|gz|br)$/.test(file.name)) continue;
      const keys = this.segmenter.of(file).segments.flatMap((segment) => [...this.keysOf(segment)]);
      for (const key of new Set(keys)) getOrCreate(emitted, key, () => []).push(file);
    }
    const warn = (key: string, file: OutputFile, origin: string): VariantError =>
      new VariantError(
        `holds ${key}, a key that variant "${sources.view.name}" replaces. ${origin} ` +
          'Add the file that has the key to include, or to exclude if the key is meant to stay.',
      ).inFile(file.name);

    return [...emitted].flatMap(([key, files]) => {
      const holders = build.modules.filter((module) => this.keysOf(module).has(key));
      const culprit = holders.find(
        (module) => module.isShipped && this.missedIn(module, inventory).includes(key),
      );
      if (culprit) {
        const through = culprit.tool ? `, through ${culprit.tool}` : '';
        return warn(key, files[0]!, `It comes from ${sources.view.nameOf(culprit.file!)}${through}.`);
      }
      return files.flatMap((file) => {
        const { source } = file;
        if (source !== undefined)
          return this.isLeftOnPurpose(key, source, inventory)
            ? []
            : warn(key, file, `It comes from ${sources.view.nameOf(source)}.`);
        const isKnown =
          holders.length > 0 ||
          this.keysIn(JSON.stringify([build.configured, build.output.map(({ name }) => name)])).has(key) ||
          [...inventory.served].some((served) => this.isLeftOnPurpose(key, served, inventory)) ||
          inventory.inputs.some((input) => this.keysIn(input).has(key));
        return isKnown ? [] : warn(key, file, 'No module holds it, so a plugin put it there.');
      });
    });
  }

  private keysIn(content: Content | undefined): Set<string> {
    return new Set(this.find(textOf(content ?? '')).map(({ word }) => word));
  }

  private keysOf(holder: BuiltModule | Segment): Set<string> {
    return getOrCreate(this.held, holder, () => this.keysIn(holder.content()));
  }

  private missedIn(module: BuiltModule, inventory: Inventory): string[] {
    return getOrCreate(this.missed, module, () => {
      const { file, tool, reads = [] } = module;
      const { pipeline } = inventory.sources.view;
      if (inventory.contentOf(module) === undefined || (tool === undefined && pipeline.covers(file!)))
        return [];
      const inputs = [file!, ...reads.map((read) => read.file)];
      if (inputs.every((input) => isDependency(input, pipeline.root))) return [];
      const keys = this.keysIn(textOf(module.content() ?? '').replace(SOURCES_IN_MAP, ''));
      return [...keys].filter((key) => !inputs.some((input) => this.isLeftOnPurpose(key, input, inventory)));
    });
  }

  /** The variant has the key in that file too: as the name of a member, say, or because the file is not the user's. */
  private isLeftOnPurpose(key: string, file: string, { sources }: Inventory): boolean {
    const { pipeline } = sources.view;
    const isExempt = pipeline.isExcluded(file) || isDependency(file, pipeline.root);
    const standIn = sources.standInOf(file) || file;
    const text = textOf(isExempt ? (sources.bytesOf(file) ?? '') : sources.keptContentOf(standIn));
    if (!this.keysIn(text).has(key)) return false;
    if (isExempt || pipeline.covers(file) || pipeline.covers(standIn)) return true;
    return findKeys(file, text, [key]).every(({ place }) => place.kind === 'comment');
  }
}
