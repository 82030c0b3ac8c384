// TypeScript 7, which runs as a process of its own and asks this one for files.
import fs from 'node:fs';
import path from 'node:path';
import { toSlashes } from '../../../shared/files/paths';
import { allReferenced } from '../compiler/references';
import type { TsFileSystem } from '../compiler/fileSystem';
import type { CreateChecker, CheckResult, TypeProblem } from './checker';
import type { Api, Config, Diagnostic, NativeTypeScript, Program } from './nativeApi';
import { RenamedImports, NativeImports } from './nativeImports';

type Project = Config & { tsconfig: string; references: string[] };

const ERROR = 1;

export const nativeChecker =
  (native: NativeTypeScript): CreateChecker =>
  (tsconfig) =>
  (fileSystem) => {
    const renamed = new RenamedImports();
    return check(native, tsconfig, fileSystem, renamed) ?? check(native, tsconfig, fileSystem, renamed)!;
  };

/** Undefined if it has renamed imports, which only a new program reads. */
function check(
  native: NativeTypeScript,
  tsconfig: string,
  fileSystem: TsFileSystem,
  renamed: RenamedImports,
): CheckResult | undefined {
  const texts = new Map<string, string>();
  const api = new native.API({
    cwd: path.dirname(tsconfig),
    fs: fileSystemOf(native, fileSystem, renamed, texts),
  });
  try {
    const project = open(api, tsconfig);
    const { references, projectReferences } = project;
    const referenced = allReferenced<Project>(references, (file) =>
      fs.existsSync(file) ? open(api, file) : undefined,
    );
    const options = { ...project.options, noEmit: true, emitDeclarationOnly: undefined };
    const resolver = new NativeImports(api, fileSystem, project, referenced, renamed);
    const isRouted = fileSystem.reroutes || fileSystem.view.pipeline.mayForbid;
    const roots = fileSystem.rootsOf(project.fileNames, options);
    const moduleResolver = isRouted ? resolver.createResolver() : undefined;
    const program = api.createProgram(roots, options, { projectReferences, moduleResolver });
    if (fileSystem.reroutes && renamed.all.length === 0) {
      resolver.rename(texts);
      if (renamed.all.length > 0) return undefined;
    }

    // A referenced project's stand-ins are checked with it, under its options.
    const elsewhere = new Set(
      referenced.flatMap((other) => fileSystem.rootsOf(other.fileNames, other.options)),
    );
    const counts = ({ fileName, category }: Diagnostic): boolean =>
      category === ERROR && (!fileName || (fileSystem.isChecked(fileName) && !elsewhere.has(fileName)));
    const errors = [...project.errors.filter(counts), ...errorsOf(program, project, counts)];
    return {
      problems: errors.map((error) => resolver.imports.explain(problemOf(error, renamed))),
      references,
    };
  } finally {
    api.close();
  }
}

function open(api: Api, tsconfig: string): Project {
  const config = api.parseConfigFile(tsconfig);
  const references = (config.projectReferences ?? []).map((reference) =>
    reference.path.endsWith('.json') ? reference.path : `${reference.path}/tsconfig.json`,
  );
  return { ...config, fileNames: config.fileNames ?? [], errors: config.errors ?? [], tsconfig, references };
}

function errorsOf(
  program: Program,
  { options }: Project,
  counts: (error: Diagnostic) => boolean,
): Diagnostic[] {
  const general = program.getProgramDiagnostics().filter(counts);
  const syntax = program.getSyntacticDiagnostics().filter(counts);
  if (syntax.length > 0) return [...general, ...syntax];
  const types = program.getSemanticDiagnostics().filter(counts);
  const faulty = new Set(types.map(({ fileName }) => fileName));
  const declarations = options.declaration || options.composite ? program.getDeclarationDiagnostics() : [];
  return [
    ...general,
    ...program.getGlobalDiagnostics().filter(counts),
    ...types,
    ...declarations.filter((error) => counts(error) && !faulty.has(error.fileName)),
  ];
}

function problemOf(error: Diagnostic, renamed: RenamedImports): TypeProblem {
  const { line = 0, character = 0 } = error.startPosition ?? {};
  const message = renamed.erase(linesOf(error, '').join('\n'));
  return { file: error.fileName, line: line + 1, column: character + 1, code: error.code, message };
}

const linesOf = ({ text, messageChain = [] }: Diagnostic, indent: string): string[] => [
  indent + text,
  ...messageChain.flatMap((cause) => linesOf(cause, `${indent}  `)),
];

function fileSystemOf(
  { useOS }: NativeTypeScript,
  fileSystem: TsFileSystem,
  renamed: RenamedImports,
  texts: Map<string, string>,
): object {
  const ifLayered = (callback: (name: string) => unknown): unknown =>
    fileSystem.reroutes ? callback : useOS;
  const { overlays } = fileSystem.view.layers;
  return {
    readFile(name: string): string | symbol {
      const text = fileSystem.textOf(name) ?? fileSystem.read(name)?.text;
      if (text === undefined) return useOS;
      texts.set(toSlashes(name), text);
      return renamed.write(toSlashes(name), text);
    },
    fileExists: ifLayered((name) => fileSystem.addsFile(name) || useOS),
    directoryExists: ifLayered((name) => fileSystem.addsFolder(name) || useOS),
    getAccessibleEntries: ifLayered((name) =>
      overlays.candidatesOf(fileSystem.view.absolute(name)).length > 1 ? fileSystem.entriesOf(name) : useOS,
    ),
    realpath: useOS,
    stat: useOS,
    writeFile: () => {},
    removeFile: () => {},
  };
}
