// What is used of `typescript/sync`. The TypeScript that builds this package does not declare it, and
// installing 7 beside it would give the package two commands named tsc.
import type { Referenced } from '../compiler/references';
import type { FileOptions } from '../compiler/fileSystem';

export interface Diagnostic {
  fileName?: string;
  startPosition?: { line: number; character: number };
  code: number;
  category: number;
  text: string;
  messageChain?: Diagnostic[];
}

export type Options = FileOptions & Referenced['options'] & Record<string, unknown>;

export interface Config {
  fileNames: string[];
  options: Options;
  projectReferences?: { path: string }[];
  errors: Diagnostic[];
}

export interface Program {
  getProgramDiagnostics(): Diagnostic[];
  getGlobalDiagnostics(): Diagnostic[];
  getSyntacticDiagnostics(): Diagnostic[];
  getSemanticDiagnostics(): Diagnostic[];
  getDeclarationDiagnostics(): Diagnostic[];
}

export interface ResolvedModule {
  resolvedFileName: string;
}

export type Lookup = [request: string, folder: string, mode: number | undefined, context?: object];

export interface Resolver {
  resolveModuleName(...lookup: Lookup): { resolvedModule?: ResolvedModule };
}

export interface Api {
  parseConfigFile(tsconfig: string): Config;
  createModuleResolver(
    options: Options,
    hooks?: { resolveModuleName(...lookup: Lookup): ResolvedModule | undefined },
  ): Resolver;
  createProgram(
    roots: string[],
    options: Options,
    more: { projectReferences?: Config['projectReferences']; moduleResolver?: Resolver },
  ): Program;
  close(): void;
}

export interface NativeTypeScript {
  API: new (options: { cwd: string; fs?: object }) => Api;
  /** A file system callback's way to leave the answer to the disk. */
  useOS: symbol;
}
