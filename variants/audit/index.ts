import path from 'node:path';
import { VariantError } from '../../shared/errors';
import type { FileSystem } from '../../shared/files/files';
import { leadsNowhere } from '../../shared/files/globs';
import { getOrCreate } from '../../shared/objects';
import type { View } from '../view';
import { type BuildResult, type OutputFile } from './buildResult';
import { asErrors, asWarnings, type Diagnostic } from '../build/diagnostics';
import { describeLeak } from './describeLeak';
import { findBrokenJson } from './findBrokenJson';
import { findForbiddenFiles, findForbiddenText } from './findForbidden';
import { findInlined } from './findInlined';
import { KeyFinder } from './findKeysLeft';
import { LeakFinder } from './findLeaks';
import { findLeftovers } from './findLeftovers';
import { findMisnamed } from './findMisnamed';
import { findPrebuilt } from './findPrebuilt';
import { findUnguarded } from './findUnguarded';
import { findUnreachedBlock, findUnreachedLookalikes, listUnreached } from './findUnreached';
import { Inventory } from './inventory';
import { listProjectFiles } from './projectFiles';
import { Segmenter } from './segments';
import { Sources } from './sources';
import type { Leak } from './units';

/** Checks finished builds of one variant. In watch mode, keep it: it looks again only at what changed. */
export class Audit {
  private readonly sources: Sources;
  private readonly leaks = new LeakFinder();
  private readonly segmenter = new Segmenter();
  private readonly keys: KeyFinder;
  private readonly forbiddenText = new WeakMap<OutputFile, VariantError[]>();
  private readonly brokenJson = new WeakMap<OutputFile, VariantError[]>();
  private readonly written = new Set<string>();
  private projectFiles: string[] | undefined;

  constructor(private readonly view: View) {
    const { strings, text } = view.variant;
    this.sources = new Sources(view);
    this.keys = new KeyFinder(Object.keys({ ...strings, ...text }));
  }

  /** `view` is the source tree as the build saw it. */
  check(build: BuildResult, view: View = this.view.snapshot(), _seen?: unknown): Diagnostic[] {
    const stamps = new Map<string, unknown>();
    this.sources.refresh(view, stamps);
    this.segmenter.refresh();
    const inventory = new Inventory(build, this.sources, this.segmenter);
    for (const [file, [module]] of inventory.modules) stamps.set(file, module);

    const plain = findForbiddenFiles(inventory);
    const unreached = listUnreached(inventory);
    for (const file of unreached) {
      const error = plain.has(file) ? undefined : findUnreachedBlock(file, inventory);
      if (error) plain.set(file, error);
    }
    for (const file of plain.keys()) inventory.reported.add(file);
    const texts = build.output.flatMap((file) =>
      getOrCreate(this.forbiddenText, file, () => findForbiddenText(file, inventory)),
    );
    const inputs = new Set(inventory.inputs);
    this.projectFiles ??= listProjectFiles(this.view.root, inputs, build.outputFolder);
    const unused = this.projectFiles.filter((file) => !inputs.has(file));
    const leaks = this.findLeaks(inventory, unused).map((leak) => describeLeak(leak, inventory));
    const lookalikes = unreached.flatMap((file) =>
      this.sources.lookalikesOf(file, () => findUnreachedLookalikes(file, inventory)),
    );
    const warnings = [
      ...lookalikes,
      ...this.keys.findKeysLeft(inventory),
      ...build.output.flatMap((file) =>
        getOrCreate(this.brokenJson, file, () => findBrokenJson(file, inventory)),
      ),
      ...findInlined(inventory),
      ...findMisnamed(unused, inventory),
      ...findUnguarded(view, inputs).map(({ message }) => new VariantError(message)),
      ...this.findIdlePatterns(),
    ];
    return this.applyStrict([
      ...asErrors('forbidden-file', [...plain.values()]),
      ...leaks,
      ...asErrors('forbidden-text', texts),
      ...asWarnings('config', warnings),
    ]);
  }

  /** Call it once the host has emptied the folder, if it does, and before it writes `names`. */
  checkLeftovers(folder: string, names: string[], fs?: FileSystem): Diagnostic[] {
    for (const name of names)
      this.written.add(path.resolve(folder, name.replace(/[?#].*/, ''))).add(path.resolve(folder, name));
    return this.applyStrict(findLeftovers(this.view, path.resolve(folder), this.written, fs));
  }

  checkLateFiles(folder: string, _seen?: unknown, fs?: FileSystem): Diagnostic[] {
    return findLeftovers(this.view, path.resolve(folder), this.written, fs).filter(
      ({ code }) => code === 'forbidden-text',
    );
  }

  /** One for each file: the surest, and of those the first. */
  private findLeaks(inventory: Inventory, unused: string[]): Leak[] {
    const others = unused.filter((file) => this.sources.isWorthReading(file) || inventory.verdictOn(file));
    const pieces = [...new Set(inventory.inputs), ...others].flatMap((file) =>
      inventory.reported.has(file) ? [] : inventory.piecesOf(file),
    );
    const byFile = new Map<string, Leak>();
    const prebuilt = findPrebuilt(inventory, others, this.projectFiles!);
    for (const leak of [...this.leaks.find(inventory, pieces, others), ...prebuilt]) {
      const known = byFile.get(leak.piece.file);
      if (!known || (known.certainty === 'likely' && leak.certainty === 'certain'))
        byFile.set(leak.piece.file, leak);
    }
    return [...byFile].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, leak]) => leak);
  }

  private findIdlePatterns(): VariantError[] {
    const { variant, root } = this.view;
    return (variant.forbid?.files ?? [])
      .filter((pattern) => leadsNowhere(pattern, root))
      .map(
        (pattern) =>
          new VariantError(`forbid.files: ${String(pattern)} matches no file. Correct it, or remove it.`),
      );
  }

  private applyStrict(findings: Diagnostic[]): Diagnostic[] {
    return this.view.variant.strict
      ? findings.map((finding) => ({ ...finding, severity: 'error' }))
      : findings;
  }
}
