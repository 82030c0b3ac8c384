import path from 'node:path';
import { isTextFile } from '../view/isTextFile';
import { isDependency } from '../view/pipeline';
import type { BuildResult, BuiltModule } from './buildResult';
import { Segmenter } from './segments';
import type { Piece, Sources } from './sources';

/** Sorts the files of one build into those that the variant has and those that it must not ship. */
export class Inventory {
  /** By the file that their bytes come from. */
  readonly modules = new Map<string, BuiltModule[]>();
  /** Files that were handed to a tool as the variant has them. */
  readonly served = new Set<string>();
  /** Files that a tool opened for itself. */
  readonly opened = new Set<string>();
  /** Files that the host itself knows to have shipped against the variant. They need no search. */
  readonly reported = new Set<string>();
  private readonly pieces = new Map<string, Piece[]>();

  constructor(
    readonly build: BuildResult,
    readonly sources: Sources,
    readonly segmenter = new Segmenter(),
  ) {
    for (const module of build.modules) {
      const file = this.contentOf(module);
      if (file !== undefined) this.modules.set(file, [...(this.modules.get(file) ?? []), module]);
      for (const read of module.reads ?? []) {
        if (read.isServed) this.served.add(sources.contentOf(read.file));
        else this.opened.add(read.file);
      }
    }
    for (const file of build.served ?? []) this.served.add(sources.standInOf(file) || file);
    for (const { source } of build.output) if (source !== undefined) this.opened.add(source);
  }

  get inputs(): string[] {
    return [...this.modules.keys(), ...this.served, ...this.opened];
  }

  contentOf({ file }: BuiltModule): string | undefined {
    return file !== undefined && path.isAbsolute(file) ? this.sources.contentOf(file) : undefined;
  }

  /** Why none of the file may ship. An original that its overlay imports is in the build by right. */
  verdictOn(file: string): 'forbidden' | 'replaced' | undefined {
    const { sources } = this;
    if (sources.view.pipeline.isForbidden(file)) return 'forbidden';
    const isUsed = this.modules.has(file) || this.served.has(file);
    return isUsed || sources.standInOf(file) === file ? undefined : 'replaced';
  }

  /** A text file that the variant neither forbids nor replaces. */
  isLiveText(file: string): boolean {
    return isTextFile(file) && !this.verdictOn(file);
  }

  piecesOf(file: string): Piece[] {
    let pieces = this.pieces.get(file);
    if (pieces) return pieces;
    const verdict = this.verdictOn(file);
    const hasNoBlocks =
      this.sources.view.pipeline.covers(file) && this.modules.get(file)?.every((one) => one.isUnchanged);
    pieces = hasNoBlocks ? [] : this.sources.blocksOf(file, () => this.asWritten(file));
    if (verdict) pieces = [this.sources.wholeOf(file, verdict), ...pieces];
    this.pieces.set(file, pieces);
    return pieces;
  }

  /** Most of a build is dependencies that nothing has touched, and those need not be read again. */
  asWritten(file: string): Buffer | string | undefined {
    const { pipeline } = this.sources.view;
    const isUntouched = isDependency(file, pipeline.root) && !pipeline.covers(file);
    const module = isUntouched ? this.modules.get(file)?.find(({ tool }) => tool === undefined) : undefined;
    return module?.content() ?? this.sources.bytesOf(file);
  }
}
