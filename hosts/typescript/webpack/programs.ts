import type TS from 'typescript';
import type { TypeScript } from '../compiler/compilerApi';
import type { TsFileSystem } from '../compiler/fileSystem';
import { defaultWriterOf, isSignatureEmit } from '../internals';
import { Declarations } from './declarations';

const adjusted = new WeakSet<object>();

/**
 * Makes a program report and emit for the variant's files alone. It may hold others, such as a forbidden file that
 * lends its types. It is changed in place, as TypeScript's own code calls it too.
 */
export function adjustProgram(ts: TypeScript, program: TS.Program, current: () => TsFileSystem): TS.Program {
  if (adjusted.has(program)) return program;
  adjusted.add(program);
  adjustErrors(ts, program, current);
  const emit = program.emit.bind(program);
  const declarations = new Declarations(ts, program, current());
  program.emit = (...args) => {
    const [file, write = defaultWriterOf(ts, program), ...rest] = args;
    return emit(file, isSignatureEmit(args) ? write : declarations.through(write), ...rest);
  };
  return program;
}

export function adjustErrors(
  ts: TypeScript,
  program: TS.Program | TS.BuilderProgram,
  current: () => TsFileSystem,
): void {
  const counts = (one: TS.Diagnostic): boolean =>
    !isAboutStandIn(ts, one, current()) && (!one.file || current().isChecked(one.file.fileName));
  const ofFiles = ['getSyntacticDiagnostics', 'getSemanticDiagnostics', 'getDeclarationDiagnostics'] as const;
  for (const name of [...ofFiles, 'getOptionsDiagnostics'] as const) {
    const find = program[name].bind(program) as (...args: unknown[]) => TS.DiagnosticWithLocation[];
    program[name] = (...args: unknown[]) => find(...args).filter(counts);
  }

  // No loader runs on a file of types only, to say that its directives are broken.
  const findSemantic = program.getSemanticDiagnostics.bind(program);
  program.getSemanticDiagnostics = (file, ...rest) => [
    ...(file ? [file] : program.getSourceFiles()).flatMap((one) => failureIn(ts, one, current()) ?? []),
    ...findSemantic(file, ...rest),
  ];
}

export const isAboutStandIn = (
  ts: TypeScript,
  { code, messageText }: TS.Diagnostic,
  fileSystem: TsFileSystem,
): boolean => fileSystem.isAboutStandIn(code, ts.flattenDiagnosticMessageText(messageText, '\n'));

function failureIn(ts: TypeScript, file: TS.SourceFile, fileSystem: TsFileSystem): TS.Diagnostic | undefined {
  const failure = fileSystem.read(file.fileName)?.failure;
  if (!failure || fileSystem.forbids(file.fileName)) return undefined;
  const { line = 1, column = 1, reason } = failure;
  const start = Math.min((file.getLineStarts()[line - 1] ?? 0) + column - 1, file.text.length);
  return { file, start, length: 0, code: 0, category: ts.DiagnosticCategory.Error, messageText: reason };
}
