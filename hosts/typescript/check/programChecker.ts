// TypeScript 5 and 6, which run in this process. Variants share parsed files, and the errors of files that they agree on.
import type TS from 'typescript';
import { getOrCreate } from '../../../shared/objects';
import {
  createResolutionCache,
  readProject,
  type Project,
  resolveLiterals,
  withLayers,
  type TypeScript,
} from '../compiler/compilerApi';
import { Imports } from '../compiler/imports';
import { allReferenced } from '../compiler/references';
import type { TsFileSystem } from '../compiler/fileSystem';
import { createComparer, type Graph, type Module } from './affected';
import type { CreateChecker, ProjectChecker, TypeProblem } from './checker';
import { surfaceOf, type Surface } from './surface';

interface Checked {
  graph: Graph;
  problems: Map<string, TypeProblem[]>;
}

export const programChecker =
  (ts: TypeScript): CreateChecker =>
  (tsconfig) => {
    const checker = new Checker(ts, tsconfig);
    return (...task) => checker.check(...task);
  };

class Checker {
  private readonly parsed = new Map<string, TS.SourceFile[]>();
  /** The text of files that no step looks at, such as TypeScript's own. */
  private readonly untouched = new Map<string, string | undefined>();
  private readonly surfaces = new WeakMap<TS.SourceFile, Surface>();
  /** By the file system's layout, which is all that TypeScript's own lookups depend on. */
  private readonly resolutions = new Map<string, TS.ModuleResolutionCache>();
  private readonly earlier: Checked[] = [];

  constructor(
    private readonly ts: TypeScript,
    private readonly tsconfig: string,
  ) {}

  readonly check: ProjectChecker = (fileSystem, onFile) => {
    const { ts } = this;
    const unreadable: TS.Diagnostic[] = [];
    const project = readProject(ts, this.tsconfig, fileSystem, (error) => unreadable.push(error));
    if (!project) return { problems: this.problemsOf(unreadable), references: [] };
    const { references, projectReferences } = project;
    const referenced = allReferenced<Project>(references, (tsconfig) =>
      readProject(ts, tsconfig, fileSystem),
    );
    const options = Object.assign(project.options, { noEmit: true, emitDeclarationOnly: undefined });
    const imports = new Imports(fileSystem, referenced);
    const found = new Map<string, Module['imports']>();
    const program = ts.createProgram({
      rootNames: fileSystem.rootsOf(project.fileNames, options),
      options,
      projectReferences,
      configFileParsingDiagnostics: ts.getConfigFileParsingDiagnostics(project),
      host: this.createHost(fileSystem, options, referenced, imports, found),
    });

    const files = program.getSourceFiles();
    const counted = files.filter(({ fileName }) => fileSystem.isChecked(fileName));
    const general = [...program.getConfigFileParsingDiagnostics(), ...program.getOptionsDiagnostics()];
    const syntax = counted.flatMap((file) => program.getSyntacticDiagnostics(file));
    // As in tsc, since the types of a file that does not parse would give many more errors.
    if (syntax.length > 0 || files.length === 0)
      return { problems: this.problemsOf([...general, ...syntax]), references };

    const nameOf = (file: string | undefined): string | undefined =>
      file && (program.getSourceFile(file)?.fileName ?? file);
    const graph: Graph = new Map(
      files.map((source) => {
        const targets = found.get(source.fileName) ?? [];
        return [source.fileName, { source, imports: targets.map(([text, file]) => [text, nameOf(file)]) }];
      }),
    );
    const problems = this.knownProblems(graph);
    const open = counted.filter(({ fileName }) => !problems.has(fileName));
    for (const [index, file] of open.entries()) {
      onFile(index + 1, open.length);
      const errors = program.getSemanticDiagnostics(file);
      const needsDeclaration = errors.length === 0 && (options.declaration || options.composite);
      problems.set(
        file.fileName,
        this.problemsOf(needsDeclaration ? program.getDeclarationDiagnostics(file) : errors),
      );
    }
    this.earlier.push({ graph, problems });
    return {
      problems: [
        ...this.problemsOf([...general, ...program.getGlobalDiagnostics()]),
        ...counted.flatMap(({ fileName }) =>
          problems.get(fileName)!.map((problem) => imports.explain(problem)),
        ),
      ],
      references,
    };
  };

  private knownProblems(graph: Graph): Checked['problems'] {
    const affectedSince = createComparer(graph, (source) =>
      getOrCreate(this.surfaces, source, () => surfaceOf(this.ts, source)),
    );
    const known: Checked['problems'] = new Map();
    for (const earlier of this.earlier) {
      const affected = affectedSince(earlier.graph);
      for (const [name, problems] of earlier.problems)
        if (graph.has(name) && !affected.has(name)) known.set(name, problems);
    }
    return known;
  }

  private createHost(
    fileSystem: TsFileSystem,
    options: TS.CompilerOptions,
    referenced: Project[],
    imports: Imports,
    found: Map<string, Module['imports']>,
  ): TS.CompilerHost {
    const { ts } = this;
    const cache = getOrCreate(this.resolutions, fileSystem.layout, () => createResolutionCache(ts, options));
    const host: TS.CompilerHost & Pick<TS.WatchCompilerHost<never>, 'useSourceOfProjectReferenceRedirect'> = {
      ...ts.createCompilerHost(options),
      jsDocParsingMode: ts.JSDocParsingMode?.ParseForTypeErrors,
      // What a referenced project has built, if anything, is not this variant's.
      useSourceOfProjectReferenceRedirect: () => true,
      getParsedCommandLine: (tsconfig) => {
        const project = referenced.find((candidate) => candidate.tsconfig === tsconfig);
        const standIns = project ? fileSystem.rootsOf(project.fileNames, project.options) : [];
        return project && { ...project, fileNames: [...new Set([...project.fileNames, ...standIns])] };
      },
      getSourceFile: (name, format) => this.parse(name, format, fileSystem),
      getModuleResolutionCache: () => cache,
      resolveModuleNameLiterals: resolveLiterals(
        ts,
        () => layered,
        () => cache,
        (request, importer, ...rest) => {
          const file = imports.route(request, importer, ...rest);
          getOrCreate(found, importer, () => []).push([request, file]);
          return file;
        },
      ),
    };
    const layered = withLayers(host, fileSystem);
    return host;
  }

  private parse(
    name: string,
    format: TS.ScriptTarget | TS.CreateSourceFileOptions,
    fileSystem: TsFileSystem,
  ): TS.SourceFile | undefined {
    const text =
      fileSystem.textOf(name) ??
      fileSystem.read(name)?.text ??
      getOrCreate(this.untouched, name, () => this.ts.sys.readFile(name));
    if (text === undefined) return undefined;
    const versions = getOrCreate(this.parsed, name, () => []);
    const known = versions.find((version) => version.text === text);
    if (!known) versions.push(this.ts.createSourceFile(name, text, format));
    return known ?? versions.at(-1);
  }

  private problemsOf(diagnostics: readonly TS.Diagnostic[]): TypeProblem[] {
    const { ts } = this;
    return diagnostics
      .filter(({ category }) => category === ts.DiagnosticCategory.Error)
      .map(({ file, start = 0, code, messageText }) => {
        const { line = 0, character = 0 } = file?.getLineAndCharacterOfPosition(start) ?? {};
        const message = ts.flattenDiagnosticMessageText(messageText, '\n');
        return { file: file?.fileName, line: line + 1, column: character + 1, code, message };
      });
  }
}
