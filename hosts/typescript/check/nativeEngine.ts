// TypeScript 7, which runs as a process of its own and asks this one for files.
import fs from 'node:fs';
import path from 'node:path';
import { toSlashes } from '../../../shared/files/paths';
import { allReferenced } from '../compiler/outputs';
import type { Sources } from '../compiler/sources';
import type { Engine, Outcome, TypeFault } from './engine';
import type { Api, Config, Diagnostic, NativeTypeScript, Program } from './nativeApi';
import { Marks, NativeImports } from './nativeImports';

type Project = Config & { tsconfig: string; references: string[] };

const ERROR = 1;

export const nativeEngine =
  (native: NativeTypeScript): Engine =>
  (tsconfig) =>
  (sources) => {
    const marks = new Marks();
    return check(native, tsconfig, sources, marks) ?? check(native, tsconfig, sources, marks)!;
  };

/** Undefined if it has added marks, which only a new program reads. */
function check(
  native: NativeTypeScript,
  tsconfig: string,
  sources: Sources,
  marks: Marks,
): Outcome | undefined {
  const texts = new Map<string, string>();
  const api = new native.API({
    cwd: path.dirname(tsconfig),
    fs: fileSystemOf(native, sources, marks, texts),
  });
  try {
    const project = open(api, tsconfig);
    const { references, projectReferences } = project;
    const referenced = allReferenced<Project>(references, (file) =>
      fs.existsSync(file) ? open(api, file) : undefined,
    );
    const options = { ...project.options, noEmit: true, emitDeclarationOnly: undefined };
    const resolver = new NativeImports(api, sources, project, referenced, marks);
    const isRouted = sources.reroutes || sources.view.variant.forbid?.files !== undefined;
    const roots = sources.rootsOf(project.fileNames, options);
    const moduleResolver = isRouted ? resolver.createResolver() : undefined;
    const program = api.createProgram(roots, options, { projectReferences, moduleResolver });
    if (sources.reroutes && marks.all.length === 0) {
      resolver.mark(texts);
      if (marks.all.length > 0) return undefined;
    }

    // A referenced project's stand-ins are checked with it, under its options.
    const elsewhere = new Set(referenced.flatMap((other) => sources.rootsOf(other.fileNames, other.options)));
    const counts = ({ fileName, category }: Diagnostic): boolean =>
      category === ERROR && (!fileName || (sources.answersFor(fileName) && !elsewhere.has(fileName)));
    const errors = [...project.errors.filter(counts), ...errorsOf(program, project, counts)];
    return { faults: errors.map((error) => resolver.imports.explain(faultOf(error, marks))), references };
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

function faultOf(error: Diagnostic, marks: Marks): TypeFault {
  const { line = 0, character = 0 } = error.startPosition ?? {};
  const message = marks.erase(linesOf(error, '').join('\n'));
  return { file: error.fileName, line: line + 1, column: character + 1, code: error.code, message };
}

const linesOf = ({ text, messageChain = [] }: Diagnostic, indent: string): string[] => [
  indent + text,
  ...messageChain.flatMap((cause) => linesOf(cause, `${indent}  `)),
];

function fileSystemOf(
  { useOS }: NativeTypeScript,
  sources: Sources,
  marks: Marks,
  texts: Map<string, string>,
): object {
  const ifLayered = (callback: (name: string) => unknown): unknown => (sources.reroutes ? callback : useOS);
  const { overlays } = sources.view.layers;
  return {
    readFile(name: string): string | symbol {
      const text = sources.textOf(name) ?? sources.read(name)?.text;
      if (text === undefined) return useOS;
      texts.set(toSlashes(name), text);
      return marks.write(toSlashes(name), text);
    },
    fileExists: ifLayered((name) => sources.addsFile(name) || useOS),
    directoryExists: ifLayered((name) => sources.addsFolder(name) || useOS),
    getAccessibleEntries: ifLayered((name) =>
      overlays.candidatesOf(sources.view.absolute(name)).length > 1 ? sources.entriesOf(name) : useOS,
    ),
    realpath: useOS,
    stat: useOS,
    writeFile: () => {},
    removeFile: () => {},
  };
}
