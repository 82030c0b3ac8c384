import path from 'node:path';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { isDependency } from '../view/pipeline';
import { pipelinesOf, StandIns } from '../view/standIns';
import type { BuildResult, BuiltModule } from './buildResult';
import type { ExcludedText, ExcludedTextIndex } from './excludedText';
import type { Content } from './unwrap';

/** The files that were read from the disk outside any loader or hook, each with its reader's name if that is known. */
export type SeenReads = ReadonlyMap<string, string | undefined>;

/** Sorts the files of one build into those that the variant has and those that it must not ship. */
export class Inventory {
  /** By the file that their bytes come from. */
  readonly modules = new Map<string, BuiltModule[]>();
  /** Files that were handed to a tool as the variant has them. */
  readonly served = new Set<string>();
  /** The paths that plugins asked the view for. */
  readonly servedToPlugins: Set<string>;
  /** Files that a tool opened for itself, or declared. */
  readonly opened = new Set<string>();
  /** Files that have an error already. One is enough. */
  readonly reported = new Set<string>();
  /** The files of the project that the build is not known to use. Most builds never ask. */
  readonly unused = lazy((): string[] => {
    const isUsed = (file: string): boolean =>
      this.modules.has(file) || this.served.has(file) || this.opened.has(file);
    return this.listProject(this.inputs).filter((file) => !isUsed(file));
  });
  private readonly standIns = lazy(() => new StandIns(this.sources.view, pipelinesOf(this.sources.view)));
  private readonly excluded = new Map<string, ExcludedText[]>();

  constructor(
    readonly build: BuildResult,
    readonly sources: ExcludedTextIndex,
    readonly seen: SeenReads = new Map(),
    readonly listProject: (inputs: Iterable<string>) => string[] = () => [],
  ) {
    for (const module of build.modules) {
      const file = this.contentOf(module);
      if (file !== undefined) getOrCreate(this.modules, file, () => []).push(module);
      for (const read of module.reads ?? []) {
        if (read.isServed) this.served.add(sources.contentOf(read.file));
        else this.opened.add(read.file);
      }
    }
    this.servedToPlugins = new Set(build.served);
    for (const file of this.servedToPlugins) this.served.add(sources.standInOf(file) || file);
    for (const { source } of build.output) if (source !== undefined) this.opened.add(source);
  }

  get inputs(): string[] {
    return [...new Set([...this.modules.keys(), ...this.served, ...this.opened])];
  }

  /** Also those that were seen to be read, unless they are a tool's own, such as an earlier build. */
  get sourcesInUse(): string[] {
    const seen = [...this.seen.keys()];
    const listed = new Set(seen.length > 0 ? this.unused() : []);
    const isSource = (file: string): boolean => listed.has(file) || path.basename(file).startsWith('.env');
    return [...new Set([...this.inputs, ...seen.filter(isSource)])];
  }

  /** For the path that an output file was copied or emitted from. */
  wasServed(file: string): boolean {
    return this.servedToPlugins.has(file) || this.modules.has(this.sources.contentOf(file));
  }

  contentOf({ file }: BuiltModule): string | undefined {
    return file !== undefined && path.isAbsolute(file) ? this.sources.contentOf(file) : undefined;
  }

  /** Why none of the file may ship. An original that its overlay imports is in the build by right. */
  verdictOn(file: string): 'forbidden' | 'replaced' | undefined {
    const { sources } = this;
    if (sources.view.pipeline.isForbidden(file)) return 'forbidden';
    const isUsed = this.modules.has(file) || this.served.has(file);
    if (isUsed || sources.standInOf(file) === file) return undefined;
    // The layers of a merged file are all part of it.
    return sources.view
      .partsOf(sources.standInOf(file) || file)
      .slice(1)
      .includes(file)
      ? undefined
      : 'replaced';
  }

  /** A file of another variant's overlay. */
  isForeign(file: string): boolean {
    return !this.modules.has(file) && this.standIns().isOfOthers(file);
  }

  /** All of the file, if it is excluded as a whole, and then its dropped blocks. */
  excludedIn(file: string): ExcludedText[] {
    return getOrCreate(this.excluded, file, () => {
      const verdict = this.verdictOn(file);
      const hasNoBlocks =
        this.sources.view.pipeline.covers(file) && this.modules.get(file)?.every((one) => one.isUnchanged);
      const blocks = hasNoBlocks ? [] : this.sources.blocksOf(file, () => this.asWritten(file));
      return verdict ? [this.sources.wholeOf(file, verdict), ...blocks] : blocks;
    });
  }

  /** What a tool that opens the file would get from the variant. */
  keptAt(file: string): Content {
    const { sources } = this;
    const standIn = this.verdictOn(file) ? sources.standInOf(file) : file;
    return standIn && !sources.view.pipeline.isForbidden(standIn) ? sources.keptContentOf(standIn) : '';
  }

  /** The text that the config puts into the output, and the paths, which bundlers write into ids and comments. */
  settingsAnd(files: string[]): Content {
    const { name, define, provide, strings, text, filename, sassAssets } = this.sources.view.variant;
    const settings = JSON.stringify([name, define, provide, strings, text, filename, sassAssets]);
    return [settings, ...(this.build.configured ?? []), ...files].join('\n');
  }

  /** All that may be in the output by right. `withResults` adds what the host's transforms made of the files. */
  *keptText(withResults: boolean, without?: ReadonlySet<string>): Generator<Content> {
    const files = this.sourcesInUse.filter((file) => !without?.has(file));
    yield this.settingsAnd([...files, ...this.build.output.map(({ name }) => name)]);
    for (const file of files) {
      // Another file that says the same is not to blame for one that has its error.
      yield this.reported.has(file) ? (this.sources.bytesOf(file) ?? '') : this.keptAt(file);
      if (!withResults || this.verdictOn(file)) continue;
      for (const module of this.modules.get(file) ?? []) yield module.content() ?? '';
    }
  }

  /** Most of a build is dependencies that nothing has touched, and those need not be read again. */
  asWritten(file: string): Buffer | string | undefined {
    const { pipeline } = this.sources.view;
    const isUntouched = isDependency(file, pipeline.root) && !pipeline.covers(file);
    const module = isUntouched ? this.modules.get(file)?.find(({ tool }) => tool === undefined) : undefined;
    return module?.content() ?? this.sources.bytesOf(file);
  }
}
