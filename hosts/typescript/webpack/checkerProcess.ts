// TypeScript as fork-ts-checker-webpack-plugin's processes get it.
import { createRequire } from 'node:module';
import type TS from 'typescript';
import { lazy } from '../../../shared/libraries';
import { openFromRef, pipelinesOf, type VariantRef } from '../../../variants';
import { createResolutionCache, resolveLiterals, withLayers, type TypeScript } from '../compiler/compilerApi';
import { TsFileSystem } from '../compiler/fileSystem';
import { adjustErrors, adjustProgram } from './programs';
import { projectParsers } from './projects';
import { onEachBuild, readTask } from './toolInternals';

export interface CheckerTask {
  /** The path of the TypeScript that the plugin would have loaded. */
  typescript: string;
  ref: VariantRef;
}

type Host = TS.ModuleResolutionHost & Pick<TS.CompilerHost, 'resolveModuleNameLiterals'>;

export function openInChecker(): TypeScript {
  const { typescript, ref } = readTask<CheckerTask>();
  const view = openFromRef(ref);
  const pipelines = pipelinesOf(view);
  const ts = createRequire(__filename)(typescript) as TypeScript;
  const checker = new Checker(ts, () => new TsFileSystem(view.snapshot(), pipelines));
  onEachBuild(() => checker.startBuild());
  return { ...ts, ...checker.overrides() };
}

class Checker {
  private fileSystem: TsFileSystem;
  private resolutions = lazy(() => createResolutionCache(this.ts));
  /** What watching programs were given, and how to tell them of a change. */
  private readonly texts = new Map<string, string | undefined>();
  private readonly watchers = new Set<{ name: string; onChange: TS.FileWatcherCallback }>();
  private refresh: (() => void) | undefined;

  constructor(
    private readonly ts: TypeScript,
    private readonly open: () => TsFileSystem,
  ) {
    this.fileSystem = open();
  }

  /** The plugin hears of the files that changed on disk, which need not be those whose text has. */
  startBuild(): void {
    this.fileSystem = this.open();
    this.resolutions = lazy(() => createResolutionCache(this.ts));
    const changed = [...this.watchers].filter(
      ({ name }) => this.texts.has(name) && this.texts.get(name) !== this.fileSystem.textOf(name),
    );
    for (const { name, onChange } of changed) onChange(name, this.ts.FileWatcherEventKind.Changed);
    this.refresh?.();
  }

  overrides(): Partial<TypeScript> {
    const { ts } = this;
    const current = (): TsFileSystem => this.fileSystem;
    const createProgram = ({ rootNames, options, host, ...rest }: TS.CreateProgramOptions): TS.Program => {
      const roots = this.fileSystem.rootsOf(rootNames, options);
      const own = this.serveOnce(host ?? ts.createCompilerHost(options));
      return adjustProgram(ts, ts.createProgram({ ...rest, rootNames: roots, options, host: own }), current);
    };
    const createBuilder: TS.CreateProgram<TS.SemanticDiagnosticsBuilderProgram> = (
      roots,
      options,
      ...rest
    ) => {
      const own = roots && this.fileSystem.rootsOf(roots, options ?? {});
      const builder = ts.createSemanticDiagnosticsBuilderProgram(own, options, ...rest);
      adjustProgram(ts, builder.getProgram(), current);
      adjustErrors(ts, builder, current);
      return builder;
    };
    const createWatchProgram = (
      host: TS.WatchCompilerHostOfFilesAndCompilerOptions<TS.BuilderProgram>,
    ): TS.WatchOfFilesAndCompilerOptions<TS.BuilderProgram> => {
      const watch = ts.createWatchProgram(this.serveWatching(host));
      let roots = host.rootFiles;
      const updateRootFileNames = (names: string[]): void => watch.updateRootFileNames((roots = names));
      // It makes the program follow its imports again, which an overlay's new file may have turned.
      if (this.fileSystem.reroutes) this.refresh = () => updateRootFileNames(roots);
      return { ...watch, updateRootFileNames };
    };
    return {
      ...projectParsers(ts, current),
      createProgram: createProgram as TypeScript['createProgram'],
      createSemanticDiagnosticsBuilderProgram:
        createBuilder as TypeScript['createSemanticDiagnosticsBuilderProgram'],
      createWatchProgram: createWatchProgram as TypeScript['createWatchProgram'],
      // What is on disk may have been built for another variant.
      createSolutionBuilderWithWatch: (host, roots, options, ...rest) =>
        ts.createSolutionBuilderWithWatch(
          this.serveWatching(host),
          roots,
          { ...options, force: true },
          ...rest,
        ),
    };
  }

  private serveOnce(host: TS.CompilerHost): TS.CompilerHost {
    return {
      ...this.routed(host),
      getSourceFile: (name, format, ...rest) => {
        const text = this.fileSystem.textOf(name);
        return text === undefined
          ? host.getSourceFile(name, format, ...rest)
          : this.ts.createSourceFile(name, text, format);
      },
    };
  }

  private serveWatching<Given extends Host & TS.WatchHost>(host: Given): Given {
    const own: Pick<Host & TS.WatchHost, 'readFile' | 'watchFile'> = {
      readFile: (name) => {
        this.texts.set(name, this.fileSystem.textOf(name));
        return this.texts.get(name) ?? host.readFile(name);
      },
      watchFile: (name, onChange, ...rest) => {
        const watcher = { name, onChange };
        const theirs = host.watchFile(name, onChange, ...rest);
        this.watchers.add(watcher);
        const close = (): void => {
          this.watchers.delete(watcher);
          theirs.close();
        };
        return { close };
      },
    };
    return { ...this.routed(host), ...own };
  }

  private routed<Given extends Host>(host: Given): Given {
    if (!this.fileSystem.reroutes) return host;
    const resolveModuleNameLiterals = resolveLiterals(
      this.ts,
      () => withLayers(host, this.fileSystem),
      () => this.resolutions(),
      (...question) => this.fileSystem.route(...question),
    );
    return { ...host, resolveModuleNameLiterals };
  }
}
