import type TS from 'typescript';
import { digestOf } from '../../../shared/files/fingerprint';
import type { TypeScript } from '../compiler/compilerApi';
import { isRedirect, resolutionIn, versionOf } from '../internals';

const TEXTS_KEPT = 4;

/** The files as the editor has them, unsaved edits included. All services share what is parsed. */
export class Documents {
  readonly options: TS.CompilerOptions;
  readonly registry: TS.DocumentRegistry;
  private readonly parsed = new Map<string, TS.SourceFile[]>();
  /** Files that only a variant's imports lead to. Their edits do not reach the project. */
  private readonly outside = new Set<string>();

  /** `program` is tsserver's own. */
  constructor(
    readonly ts: TypeScript,
    readonly project: TS.server.Project,
    public program: TS.Program,
  ) {
    this.options = program.getCompilerOptions();
    const acquire: TS.DocumentRegistry['acquireDocumentWithKey'] = (name, _path, _host, _key, ...rest) =>
      this.parse(name, ...rest);
    this.registry = {
      ...ts.createDocumentRegistry(),
      acquireDocumentWithKey: acquire,
      updateDocumentWithKey: acquire,
      releaseDocumentWithKey: () => {},
    };
  }

  /** Changes whenever a text does. */
  get version(): string {
    const outside = [...this.outside].map((name) => this.scriptOf(name)?.getLatestVersion());
    return [this.project.getProjectVersion(), ...outside].join();
  }

  textOf(name: string): string | undefined {
    const own = this.ownFile(name);
    if (own) return own.text;
    const snapshot = this.scriptOf(name)?.getSnapshot();
    if (snapshot) this.outside.add(name);
    return snapshot?.getText(0, snapshot.getLength());
  }

  missingOf(names: Iterable<string>): string[] {
    return [...names].filter((name) => this.textOf(name) === undefined);
  }

  versionOf(name: string, text: string): string {
    const own = this.ownFile(name);
    return (own?.text === text && versionOf(own)) || digestOf(text);
  }

  /** The file as written, with all its branches. */
  syntaxOf(name: string): TS.SourceFile {
    const { ts } = this;
    return (
      this.ownFile(name) ?? ts.createSourceFile(name, this.textOf(name) ?? '', ts.ScriptTarget.Latest, true)
    );
  }

  /** Where tsserver found an import. It also knows acquired typings, and what other plugins add. */
  resolutionOf(
    request: string,
    importer: string,
    mode: TS.ResolutionMode,
  ): TS.ResolvedModuleWithFailedLookupLocations | undefined {
    const file = this.ownFile(importer);
    const resolvedModule = file && resolutionIn(this.program, file, request, mode);
    return resolvedModule && { resolvedModule };
  }

  private ownFile(name: string): TS.SourceFile | undefined {
    const file = this.program.getSourceFile(name);
    return file && isRedirect(file) ? undefined : file;
  }

  private scriptOf(name: string): TS.server.ScriptInfo | undefined {
    const path = this.ts.server.toNormalizedPath(name);
    return this.project.projectService.getOrCreateScriptInfoForNormalizedPath(path, false);
  }

  private parse(
    name: string,
    snapshot: TS.IScriptSnapshot,
    version: string,
    kind?: TS.ScriptKind,
    format: TS.CreateSourceFileOptions | TS.ScriptTarget = this.ts.ScriptTarget.Latest,
  ): TS.SourceFile {
    const known = this.parsed.get(name) ?? [];
    const same = [this.ownFile(name), ...known].find((file) => versionOf(file) === version);
    if (same) return same;
    const file = this.ts.createLanguageServiceSourceFile(name, snapshot, format, version, false, kind);
    this.parsed.set(name, [file, ...known].slice(0, TEXTS_KEPT));
    return file;
  }
}
