// A variant's files in the terms of the API that TypeScript has up to version 6.
import type TS from 'typescript';
import { toSlashes } from '../../../shared/files/paths';
import { lazy } from '../../../shared/libraries';
import type { View } from '../../../variants';
import { readDirectoryFrom } from '../internals';
import { DECLARATION_FILE, TsFileSystem } from './fileSystem';

export type TypeScript = typeof TS;

type Resolution = TS.ResolvedModuleWithFailedLookupLocations;

/** `sys.readDirectory` over all layers. */
export const readLayers = (ts: TypeScript, fileSystem: TsFileSystem): TS.System['readDirectory'] =>
  fileSystem.reroutes
    ? readDirectoryFrom(ts, (name) => fileSystem.entriesOf(name))
    : ts.sys.readDirectory.bind(ts.sys);

export type Project = TS.ParsedCommandLine & { tsconfig: string; references: string[] };

/** With a file system, `include` finds the files that overlays add. */
export function readProject(
  ts: TypeScript,
  tsconfig: string,
  fileSystem?: TsFileSystem,
  onUnRecoverableConfigFileDiagnostic: TS.DiagnosticReporter = () => {},
): Project | undefined {
  const host = {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic,
    ...(fileSystem && { readDirectory: readLayers(ts, fileSystem) }),
  };
  const parsed = ts.getParsedCommandLineOfConfigFile(tsconfig, undefined, host);
  const references = (parsed?.projectReferences ?? []).map((to) => ts.resolveProjectReferencePath(to));
  return parsed && { ...parsed, tsconfig, references };
}

/** `ts.resolveModuleName`, with the variant's answers. */
export const routedResolver =
  (ts: TypeScript, current: () => TsFileSystem): TypeScript['resolveModuleName'] =>
  (request, importer, options, host, ...rest) => {
    const fileSystem = current();
    const layered = withLayers(host, fileSystem);
    return reroute(
      (name, from) => ts.resolveModuleName(name, from, options, layered, ...rest),
      (find) => fileSystem.route(request, toSlashes(importer), options, find),
    );
  };

/** It takes the files as they are when they are first asked for. */
export function withVariantFiles(ts: TypeScript, view: View): TypeScript {
  const current = lazy(() => new TsFileSystem(view.snapshot()));
  const readFile: TS.System['readFile'] = (name, encoding) =>
    current().textOf(name) ?? ts.sys.readFile(name, encoding);
  return { ...ts, sys: { ...ts.sys, readFile }, resolveModuleName: routedResolver(ts, current) };
}

/** A host in which a path exists if any layer has it. `host` is asked at each call, as a program patches its host. */
export const withLayers = (
  host: TS.ModuleResolutionHost,
  fileSystem: TsFileSystem,
): TS.ModuleResolutionHost =>
  !fileSystem.reroutes
    ? host
    : {
        fileExists: (name) => host.fileExists(name) || fileSystem.addsFile(name),
        directoryExists: (name) => (host.directoryExists?.(name) ?? true) || fileSystem.addsFolder(name),
        readFile: (name) => host.readFile(name),
        realpath: (name) => host.realpath?.(name) ?? name,
        getCurrentDirectory: host.getCurrentDirectory?.bind(host),
        getDirectories: host.getDirectories?.bind(host),
        useCaseSensitiveFileNames:
          typeof host.useCaseSensitiveFileNames === 'function'
            ? host.useCaseSensitiveFileNames()
            : host.useCaseSensitiveFileNames,
      };

/** TypeScript's resolution of an import, turned to the file that `route` chooses. */
function reroute(
  resolve: (request: string, importer: string) => Resolution,
  route: (find: (request: string, importer: string) => string | undefined) => string | undefined,
): Resolution {
  const answers: Resolution[] = [];
  const target = route((request, importer) => {
    answers.push(resolve(request, importer));
    return answers.at(-1)!.resolvedModule?.resolvedFileName;
  });
  const same = answers.find(({ resolvedModule }) => resolvedModule?.resolvedFileName === target);
  if (same) return same;
  if (target === undefined) return { resolvedModule: undefined };
  const extension = (DECLARATION_FILE.exec(target) ?? /\.\w+$/.exec(target))![0];
  const { resolvedUsingTsExtension } = answers.find((answer) => answer.resolvedModule)?.resolvedModule ?? {};
  return { resolvedModule: { resolvedFileName: target, extension, resolvedUsingTsExtension } };
}

export type Route = (
  request: string,
  importer: string,
  options: TS.CompilerOptions,
  find: (request: string, importer: string) => string | undefined,
) => string | undefined;

/** A host's `resolveModuleNameLiterals`. TypeScript looks in `host()` for what is not `known`, and `route` has the last word. */
export function resolveLiterals(
  ts: TypeScript,
  host: () => TS.ModuleResolutionHost,
  cache: () => TS.ModuleResolutionCache,
  route: Route,
  known?: (request: string, importer: string, mode: TS.ResolutionMode) => Resolution | undefined,
): NonNullable<TS.CompilerHost['resolveModuleNameLiterals']> {
  return (literals, importer, project, ownOptions, sourceFile) => {
    const options = project?.commandLine.options ?? ownOptions;
    return literals.map((literal) => {
      const mode = ts.getModeForUsageLocation(sourceFile, literal, options);
      return reroute(
        (request, from) =>
          known?.(request, from, mode) ??
          ts.resolveModuleName(request, from, options, host(), cache(), project, mode),
        (find) => route(literal.text, importer, options, find),
      );
    });
  };
}

export const createResolutionCache = (
  ts: TypeScript,
  options?: TS.CompilerOptions,
): TS.ModuleResolutionCache =>
  ts.createModuleResolutionCache(
    ts.sys.getCurrentDirectory(),
    (name) => (ts.sys.useCaseSensitiveFileNames ? name : name.toLowerCase()),
    options,
  );
