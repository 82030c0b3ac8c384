import fs from 'node:fs';
import path from 'node:path';
import type TS from 'typescript';
import { messageOf } from '../../../shared/errors';
import { toSlashes } from '../../../shared/files/paths';
import { Disk, View, type Pipeline } from '../../../variants';
import type { TypeScript } from '../compiler/compilerApi';
import { markAsDirty } from '../internals';
import { choose, type Entry } from './choice';
import { Documents } from './documents';
import { VariantFiles } from './variantFiles';
import { Workspace } from './workspace';

interface Layout {
  /** The tsconfig's files, from which the rest was made. */
  listed: readonly string[];
  variants: VariantFiles[];
  /** What stands in for a listed file in some variant, and is not listed itself. */
  unlisted: string[];
}

const isSameList = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((name, index) => name === b[index]);

/** Keeps one of tsserver's projects in step with the config and the overlays. */
export class ProjectState {
  /** Why the plugin is off, or works from an earlier config. */
  problem: string | undefined;
  private entry: Entry;
  private isClosed = false;
  private pipelines: Pipeline[] = [];
  private root = '';
  private configFiles: string[] = [];
  private watchers: TS.FileWatcher[] = [];
  private layout: Layout | undefined;
  private current: { workspace: Workspace; layout: Layout; names: string[] } | undefined;
  private readonly project: TS.server.Project;
  private readonly written: TS.LanguageService;
  private readonly listFiles: () => string[];

  constructor(
    readonly ts: TypeScript,
    { project, languageService, config }: TS.server.PluginCreateInfo,
  ) {
    this.project = project;
    this.entry = config as Entry;
    this.written = languageService;
    this.listFiles = project.getScriptFileNames.bind(project);
    // Otherwise tsserver would open an overlay's file in a project of its own, without the tsconfig.
    project.getScriptFileNames = () => [
      ...this.listFiles(),
      ...(this.isOn ? this.currentLayout().unlisted : []),
    ];
    this.load();
  }

  /** tsserver does not tell a plugin that it was taken out of the tsconfig. */
  get isOn(): boolean {
    const { plugins = [] } = this.project.getCompilerOptions() as { plugins?: Entry[] };
    return (
      !this.isClosed && (Boolean(this.entry.global) || plugins.some(({ name }) => name === this.entry.name))
    );
  }

  /** From the editor's own settings. */
  reconfigure(entry: Entry): void {
    this.entry = { ...this.entry, ...entry };
    this.load();
    this.refresh();
  }

  /** The project as it is now. */
  workspace(): Workspace {
    this.project.getLanguageService(true);
    const program = this.written.getProgram()!;
    const layout = this.currentLayout();
    const { current } = this;
    const last = current?.layout === layout ? current.workspace.documents : undefined;
    if (last?.program === program) return current!.workspace;

    // While the same files exist, imports lead where they did.
    const names = program.getSourceFiles().map(({ fileName }) => fileName);
    if (last?.options === program.getCompilerOptions() && isSameList(current!.names, names)) {
      last.program = program;
      return current!.workspace;
    }
    const documents = new Documents(this.ts, this.project, program);
    this.current = { workspace: new Workspace(documents, this.written, layout.variants), layout, names };
    return this.current.workspace;
  }

  /** Logs a failure. A service that failed while it made its program would never try again, so all are dropped. */
  recover(error: unknown): void {
    this.current = undefined;
    const text = (error instanceof Error && error.stack) || messageOf(error);
    this.project.projectService.logger.info(`variant-loaders: ${text}`);
  }

  close(): void {
    this.isClosed = true;
    this.current = this.layout = undefined;
    for (const watcher of this.watchers.splice(0)) watcher.close();
  }

  private load(): void {
    this.layout = undefined;
    try {
      const { pipelines, problem, files, root } = choose(
        this.entry,
        path.resolve(this.project.getCurrentDirectory()),
      );
      // A config is broken for a moment at many a save. Its mistake may be in a file that it imports.
      this.configFiles = [...new Set([...files, ...(pipelines ? [] : this.configFiles)])];
      if (pipelines) [this.pipelines, this.root] = [pipelines, root];
      this.report(problem);
      this.watch();
    } catch (error) {
      this.giveUp(error);
    }
  }

  private report(problem: string | undefined): void {
    const state = this.pipelines.length > 0 ? 'keeps to its earlier config' : 'is off';
    this.problem = problem && `The variant-loaders plugin ${state}. ${problem}`;
  }

  private giveUp(error: unknown): void {
    this.recover(error);
    this.pipelines = [];
    this.report(messageOf(error));
  }

  private watch(): void {
    const { host } = this.project.projectService;
    const overlays = new Set(this.pipelines.flatMap(({ overlays }) => overlays.layers.map(({ to }) => to)));
    const reload = (): void => {
      this.load();
      this.refresh();
    };
    const earlier = this.watchers;
    this.watchers = [
      ...this.configFiles.map((file) => host.watchFile(toSlashes(file), reload, 500)),
      ...[...overlays].map((folder) => host.watchDirectory(toSlashes(folder), () => this.refresh(), true)),
    ];
    for (const watcher of earlier) watcher.close();
  }

  private refresh(): void {
    this.layout = undefined;
    markAsDirty(this.project);
    this.project.refreshDiagnostics();
  }

  private currentLayout(): Layout {
    const listed = this.listFiles();
    if (this.layout && isSameList(this.layout.listed, listed)) return this.layout;
    try {
      return (this.layout = this.layOut(listed));
    } catch (error) {
      this.giveUp(error);
      return (this.layout = { listed, variants: [], unlisted: [] });
    }
  }

  private layOut(listed: readonly string[]): Layout {
    const { ts, pipelines, root } = this;
    const options = this.project.getCompilerOptions();
    const disk = pipelines[0] && new Disk(fs, pipelines[0].root);
    const variants = pipelines.map(
      (pipeline) => new VariantFiles(ts, new View(pipeline, disk), pipelines, { root, listed, options }),
    );
    const unlisted = new Set(variants.flatMap(({ roots }) => [...roots]));
    for (const name of listed) unlisted.delete(name);
    return { listed, variants, unlisted: [...unlisted] };
  }
}
