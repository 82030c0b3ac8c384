import path from 'node:path';
import type { VariantError } from '../../shared/errors';
import type { FileSystem } from '../../shared/files/files';
import { getOrCreate } from '../../shared/objects';
import { asErrors, asWarnings, type Diagnostic } from '../build/diagnostics';
import type { View } from '../view';
import type { BuildResult, BuiltModule, OutputFile } from './buildResult';
import { describeLeak, type Leak } from './describeLeak';
import { ExcludedTextIndex } from './excludedText';
import { AsWrittenFinder } from './findAsWritten';
import { findBrokenJson } from './findBrokenJson';
import { findForbiddenFiles, findForbiddenText, findIdlePatterns } from './findForbidden';
import { findInlined } from './findInlined';
import { KeyFinder } from './findKeysLeft';
import { findMisnamed } from './findMisnamed';
import { findPrebuilt } from './findPrebuilt';
import { findInModule, findInOutput } from './findRawReads';
import { findUnguarded } from './findUnguarded';
import { findUnreachedBlock, findUnreachedLookalikes, listUnreached } from './findUnreached';
import { findUnserved } from './findUnserved';
import { Inventory, type SeenReads } from './inventory';
import { findLeftovers, listLateFiles } from './outputFolder';
import { listProjectFiles } from './projectFiles';
import { Segmenter } from './segments';

/** Checks finished builds of one variant. In watch mode, keep it: it looks again only at what changed. */
export class Audit {
  private readonly sources: ExcludedTextIndex;
  private readonly segmenter = new Segmenter();
  private readonly asWritten = new AsWrittenFinder(this.segmenter);
  private readonly keys: KeyFinder;
  private readonly byOutputFile = new WeakMap<OutputFile, Diagnostic[]>();
  private readonly written = new Set<string>();
  private projectFiles: string[] | undefined;
  /** Kept for the look at the output folder. */
  private latest: Inventory | undefined;

  constructor(private readonly view: View) {
    const { strings, text } = view.variant;
    this.sources = new ExcludedTextIndex(view);
    this.keys = new KeyFinder(Object.keys({ ...strings, ...text }), this.segmenter);
  }

  /** `view` is the source tree as the build saw it. */
  check(build: BuildResult, view: View = this.view.snapshot(), seen?: SeenReads): Diagnostic[] {
    const stamps = new Map<string, unknown>();
    this.sources.refresh(view, stamps);
    this.segmenter.refresh();
    const listProject = (inputs: Iterable<string>): string[] =>
      (this.projectFiles ??= listProjectFiles(view.root, inputs, build.outputFolder));
    const inventory = (this.latest = new Inventory(build, this.sources, seen, listProject));
    for (const [file, [module]] of inventory.modules) stamps.set(file, module);

    const report = (errors: Map<string, VariantError>): VariantError[] => {
      for (const file of errors.keys()) inventory.reported.add(file);
      return [...errors.values()];
    };
    const unreached = listUnreached(inventory);
    const findOutsideInclude = (): Map<string, VariantError> =>
      new Map(
        unreached.flatMap((file) => {
          const error = !inventory.reported.has(file) && findUnreachedBlock(file, inventory);
          return error ? [[file, error] as const] : [];
        }),
      );
    const lookalikes = unreached.flatMap((file) =>
      this.sources.lookalikesOf(file, () => findUnreachedLookalikes(file, inventory)),
    );
    const unguarded = findUnguarded(view, inventory.inputs).map(({ message }) => message);
    return [
      ...asErrors('forbidden-file', report(findForbiddenFiles(inventory))),
      ...asErrors('outside-include', report(findOutsideInclude())),
      ...asErrors('unserved-file', report(findUnserved(inventory))),
      ...this.checkContent(build.output, build.modules, inventory),
      ...asWarnings('outside-include', lookalikes),
      ...asWarnings('key-left', this.keys.findKeysLeft(inventory)),
      ...asWarnings('inlined-constant', findInlined(inventory)),
      ...asWarnings('config', [...findMisnamed(inventory), ...unguarded, ...findIdlePatterns(view)]),
    ];
  }

  /** Call it once the host has emptied the folder, if it does, and before it writes `names`. */
  checkLeftovers(folder: string, names: string[], since: number, fs?: FileSystem): Diagnostic[] {
    for (const name of names)
      this.written.add(path.resolve(folder, name.replace(/[?#].*/, ''))).add(path.resolve(folder, name));
    return findLeftovers(this.view, path.resolve(folder), { written: this.written, since, fs });
  }

  /** The files that were written into the folder since a time, other than as the last result has them. */
  checkLateFiles(folder: string, since: number, fs?: FileSystem): Diagnostic[] {
    const inventory = this.latest;
    this.latest = undefined;
    if (!inventory) return [];
    const late = listLateFiles(this.view, path.resolve(folder), inventory.build.output, { since, fs });
    for (const { name } of late) this.written.add(path.resolve(folder, name));
    return late.length > 0 ? this.checkContent(late, [], inventory) : [];
  }

  private checkContent(output: OutputFile[], modules: BuiltModule[], inventory: Inventory): Diagnostic[] {
    const leaks = [
      ...modules.flatMap((module) =>
        module.isShipped && module.reads ? findInModule(module, inventory) : [],
      ),
      ...findInOutput(output, inventory),
      ...this.asWritten.find(output, modules, inventory),
      ...(modules.length > 0 ? findPrebuilt(inventory) : []),
    ];
    const firstOfEachFile = new Map<string, Leak>(
      leaks.toReversed().map((leak) => [leak.excluded.file, leak]),
    );
    const sorted = [...firstOfEachFile.keys()].sort().map((file) => firstOfEachFile.get(file)!);
    return [
      ...asErrors(
        'excluded-text',
        sorted.map((leak) => describeLeak(leak, inventory)),
      ),
      ...output.flatMap((file) =>
        getOrCreate(this.byOutputFile, file, () => [
          ...asErrors('forbidden-text', findForbiddenText(file, inventory)),
          ...asWarnings('broken-json', findBrokenJson(file, inventory)),
        ]),
      ),
    ];
  }
}
