// A variant's sources in the terms of the API that TypeScript has up to version 6.
import type TS from 'typescript';
import { DECLARATION_FILE, type Sources } from './sources';

export type TypeScript = typeof TS;

type Resolution = TS.ResolvedModuleWithFailedLookupLocations;

/** Not in TypeScript's types, but the only way to apply `include` to another listing than the disk's. */
interface Internals {
  matchFiles(
    folder: string,
    extensions: readonly string[] | undefined,
    exclude: readonly string[] | undefined,
    include: readonly string[] | undefined,
    isCaseSensitive: boolean,
    currentFolder: string,
    depth: number | undefined,
    entriesOf: Sources['entriesOf'],
    realpath: (name: string) => string,
  ): string[];
}

/** `sys.readDirectory` over all layers. */
export function readLayers(ts: TypeScript, current: () => Sources): TS.System['readDirectory'] {
  const { sys } = ts;
  return (folder, extensions, exclude, include, depth) => {
    const sources = current();
    if (!sources.reroutes) return sys.readDirectory(folder, extensions, exclude, include, depth);
    return (ts as unknown as Internals).matchFiles(
      folder,
      extensions,
      exclude,
      include,
      sys.useCaseSensitiveFileNames,
      sys.getCurrentDirectory(),
      depth,
      (name) => sources.entriesOf(name),
      (name) => sys.realpath?.(name) ?? name,
    );
  };
}

/** A host in which a path exists if any layer has it. `host` is asked at each call, as a program patches its host. */
export const withLayers = (host: TS.ModuleResolutionHost, sources: Sources): TS.ModuleResolutionHost =>
  !sources.reroutes
    ? host
    : {
        fileExists: (name) => host.fileExists(name) || sources.addsFile(name),
        directoryExists: (name) => (host.directoryExists?.(name) ?? true) || sources.addsFolder(name),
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
export function reroute(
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

type Route = (
  request: string,
  importer: string,
  options: TS.CompilerOptions,
  find: (request: string, importer: string) => string | undefined,
) => string | undefined;

/** A host's `resolveModuleNameLiterals`. TypeScript looks in `host()`, and `route` has the last word. */
export function resolveLiterals(
  ts: TypeScript,
  host: () => TS.ModuleResolutionHost,
  cache: () => TS.ModuleResolutionCache,
  route: Route,
): NonNullable<TS.CompilerHost['resolveModuleNameLiterals']> {
  return (literals, importer, project, ownOptions, sourceFile) => {
    const options = project?.commandLine.options ?? ownOptions;
    return literals.map((literal) => {
      const mode = ts.getModeForUsageLocation(sourceFile, literal, options);
      return reroute(
        (request, from) => ts.resolveModuleName(request, from, options, host(), cache(), project, mode),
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
