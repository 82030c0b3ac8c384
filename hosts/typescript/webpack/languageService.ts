// ts-loader runs a language service. It reads the tsconfig's files from the disk, and tells the service what it got.
import type TS from 'typescript';
import { toSlashes } from '../../../shared/files/paths';
import { getOrCreate } from '../../../shared/objects';
import { reroute, withLayers, type TypeScript } from '../compiler/compilerApi';
import { hasTypes, type Sources } from '../compiler/sources';
import { adjustProgram, isAboutStandIn } from './programs';
import { projectParsers } from './projects';

export interface ServiceInput {
  /** A new object for each build. */
  sources(): Sources;
  /** The file that ts-loader was last asked to compile in this build. */
  compiling(): string | undefined;
  /** Loaders besides the variant's have changed the file, so ts-loader alone has its text. */
  isPreprocessed(file: string): boolean;
  onStart(): void;
}

export function withVariantService(ts: TypeScript, input: ServiceInput): TypeScript {
  const current = (): Sources => input.sources();
  return {
    ...ts,
    ...projectParsers(ts, current),
    resolveModuleName: (request, importer, options, host, ...rest) => {
      const layered = withLayers(host, current());
      return reroute(
        (name, from) => ts.resolveModuleName(name, from, options, layered, ...rest),
        (find) => current().route(request, toSlashes(importer), options, find),
      );
    },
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
  private sources: Sources | undefined;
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
        ...this.input.sources().rootsOf(host.getScriptFileNames(), host.getCompilationSettings()),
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
    // TypeScript takes this once for each program.
    const get = (): (() => boolean) => {
      const { hasStaleImports } = this;
      this.hasStaleImports = false;
      return () => hasStaleImports;
    };
    return Object.defineProperty(own, 'hasInvalidatedResolutions', { get });
  }

  private projectVersion(): string {
    const sources = this.input.sources();
    if (sources !== this.sources) {
      // An overlay's file may have come or gone.
      [this.sources, this.hasStaleImports] = [sources, sources.reroutes];
      this.otherRoots.clear();
      this.build++;
    }
    // ts-loader takes each result of our loaders for an edit, though the program has had that text from the start.
    const file = this.input.compiling();
    if (!file || this.textOf(file) === undefined) this.hostVersion = this.host.getProjectVersion?.();
    return [this.build, this.otherRoots.size, this.hostVersion].join();
  }

  private textOf(name: string): string | undefined {
    const sources = this.input.sources();
    if (this.input.isPreprocessed(sources.view.absolute(name))) return undefined;
    return sources.textOf(name) ?? sources.read(name)?.text;
  }

  private versionOf(name: string): string | undefined {
    const text = this.textOf(name);
    if (text === undefined) return undefined;
    const known = getOrCreate(this.versions, name, () => ({ text, version: 0 }));
    if (known.text !== text) [known.text, known.version] = [text, known.version + 1];
    return `variant ${known.version}`;
  }
}
