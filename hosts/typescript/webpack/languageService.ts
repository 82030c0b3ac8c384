// ts-loader runs a language service. It reads the tsconfig's files from the disk, and tells the service what it got.
import type TS from 'typescript';
import { getOrCreate } from '../../../shared/objects';
import { routedResolver, type TypeScript } from '../compiler/compilerApi';
import { hasTypes, type TsFileSystem } from '../compiler/fileSystem';
import { withStaleImports } from '../internals';
import { adjustProgram, isAboutStandIn } from './programs';
import { projectParsers } from './projects';

export interface ServiceInput {
  /** A new object for each build. */
  fileSystem(): TsFileSystem;
  /** The file that ts-loader was last asked to compile in this build. */
  compiling(): string | undefined;
  /** Loaders besides the variant's have changed the file, so ts-loader alone has its text. */
  isPreprocessed(file: string): boolean;
  onStart(): void;
}

export function withVariantService(ts: TypeScript, input: ServiceInput): TypeScript {
  const current = (): TsFileSystem => input.fileSystem();
  return {
    ...ts,
    ...projectParsers(ts, current),
    resolveModuleName: routedResolver(ts, current),
    transpileModule: (...request) => {
      const result = ts.transpileModule(...request);
      return {
        ...result,
        diagnostics: result.diagnostics?.filter((one) => !isAboutStandIn(ts, one, current())),
      };
    },
    createLanguageService: (host, ...rest) => {
      input.onStart();
      const files = new ServiceFiles(ts, host, input);
      const service = ts.createLanguageService(files.asHost(), ...rest);
      const getProgram = (): TS.Program => {
        files.requireCompiled(service.getProgram()!);
        return adjustProgram(ts, service.getProgram()!, current);
      };
      return {
        ...service,
        getProgram,
        getEmitOutput: (...request) => {
          getProgram();
          return service.getEmitOutput(...request);
        },
      };
    },
  };
}

class ServiceFiles {
  private readonly versions = new Map<string, { text: string; version: number }>();
  /** Modules that the variant's roots do not lead to, such as a forbidden one that webpack may yet drop. */
  private readonly otherRoots = new Set<string>();
  private fileSystem: TsFileSystem | undefined;
  private build = 0;
  private hostVersion: string | undefined;
  private hasStaleImports = false;

  constructor(
    private readonly ts: TypeScript,
    private readonly host: TS.LanguageServiceHost,
    private readonly input: ServiceInput,
  ) {}

  requireCompiled(program: TS.Program): void {
    const file = this.input.compiling();
    if (file && hasTypes(file, program.getCompilerOptions()) && !program.getSourceFile(file))
      this.otherRoots.add(file);
  }

  asHost(): TS.LanguageServiceHost {
    const { host, ts } = this;
    const own: TS.LanguageServiceHost = {
      ...host,
      getProjectVersion: () => this.projectVersion(),
      getScriptFileNames: () => [
        ...this.input.fileSystem().rootsOf(host.getScriptFileNames(), host.getCompilationSettings()),
        ...this.otherRoots,
      ],
      getScriptSnapshot: (name) => {
        // ts-loader reports errors for the files that it was asked about.
        const snapshot = host.getScriptSnapshot(name);
        const text = this.textOf(name);
        return text === undefined ? snapshot : ts.ScriptSnapshot.fromString(text);
      },
      getScriptVersion: (name) => this.versionOf(name) ?? host.getScriptVersion(name),
    };
    return withStaleImports(own, () => {
      const { hasStaleImports } = this;
      this.hasStaleImports = false;
      return hasStaleImports;
    });
  }

  private projectVersion(): string {
    const fileSystem = this.input.fileSystem();
    if (fileSystem !== this.fileSystem) {
      // An overlay's file may have come or gone.
      [this.fileSystem, this.hasStaleImports] = [fileSystem, fileSystem.reroutes];
      this.otherRoots.clear();
      this.build++;
    }
    // ts-loader takes each result of our loaders for an edit, though the program has had that text from the start.
    const file = this.input.compiling();
    if (!file || this.textOf(file) === undefined) this.hostVersion = this.host.getProjectVersion?.();
    return [this.build, this.otherRoots.size, this.hostVersion].join();
  }

  private textOf(name: string): string | undefined {
    const fileSystem = this.input.fileSystem();
    if (this.input.isPreprocessed(fileSystem.view.absolute(name))) return undefined;
    return fileSystem.textOf(name) ?? fileSystem.read(name)?.text;
  }

  private versionOf(name: string): string | undefined {
    const text = this.textOf(name);
    if (text === undefined) return undefined;
    const known = getOrCreate(this.versions, name, () => ({ text, version: 0 }));
    if (known.text !== text) [known.text, known.version] = [text, known.version + 1];
    return `variant ${known.version}`;
  }
}
