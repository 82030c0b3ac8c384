import type TS from 'typescript';
import { createResolutionCache, reroute } from '../compiler/compilerApi';
import type { Resolve } from '../compiler/sources';
import type { Documents } from './documents';
import { cacheExports } from './exportCache';

/** What makes one service differ from tsserver's own. */
export interface Contents {
  roots: string[];
  textOf(name: string): string | undefined;
  /** Files that an edit would create. */
  added?: string[];
  options?: TS.CompilerOptions;
  layered?(host: TS.ModuleResolutionHost): TS.ModuleResolutionHost;
  route?(
    request: string,
    importer: string,
    options: TS.CompilerOptions,
    resolve: Resolve,
  ): string | undefined;
}

/** The project's methods that tell nothing of a file's text, and keep no record of who asked. Some are not in its types. */
const BORROWED = [
  'directoryExists',
  'getCancellationToken',
  'getCurrentDirectory',
  'getDefaultLibFileName',
  'getDirectories',
  'getDocumentPositionMapper',
  'getGlobalTypingsCacheLocation',
  'getIncompleteCompletionsCache',
  'getNearestAncestorDirectoryWithPackageJson',
  'getNewLine',
  'getPackageJsonAutoImportProvider',
  'getPackageJsonsVisibleToFile',
  'getParsedCommandLine',
  'getProjectReferences',
  'getScriptKind',
  'getSourceFileLike',
  'getSymlinkCache',
  'isKnownTypesPackageName',
  'readDirectory',
  'readFile',
  'realpath',
  'useCaseSensitiveFileNames',
  'useSourceOfProjectReferenceRedirect',
];

function borrow(project: TS.server.Project): TS.LanguageServiceHost {
  const methods = project as unknown as Record<string, (() => unknown) | undefined>;
  return Object.fromEntries(BORROWED.map((name) => [name, methods[name]?.bind(project)])) as never;
}

export function createService(documents: Documents, contents: Contents): TS.LanguageService {
  const { ts, project } = documents;
  const { options = documents.options, added = [] } = contents;
  const cache = createResolutionCache(ts, options);
  // A program patches this host, so that a referenced project need not be built.
  let lookIn: TS.ModuleResolutionHost;

  const host: TS.LanguageServiceHost & { setCompilerHost(host: TS.CompilerHost): void } = {
    ...borrow(project),
    ...cacheExports(documents, () => service.getProgram()!),
    jsDocParsingMode: project.jsDocParsingMode,
    setCompilerHost: (given) => (lookIn = contents.layered?.(given) ?? given),
    getCompilationSettings: () => options,
    getProjectVersion: () => documents.version,
    getScriptFileNames: () => [...contents.roots, ...added],
    fileExists: (name) => added.includes(name) || project.fileExists(name),
    getScriptVersion: (name) => documents.versionOf(name, contents.textOf(name) ?? ''),
    getScriptSnapshot(name) {
      const text = contents.textOf(name);
      return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
    },
    resolveModuleNameLiterals(literals, importer, reference, _, sourceFile) {
      const own = reference?.commandLine.options ?? options;
      return literals.map((literal) => {
        const mode = ts.getModeForUsageLocation(sourceFile, literal, own);
        const { text } = literal;
        return reroute(
          (request, from) =>
            documents.resolutionOf(request, from, mode) ??
            ts.resolveModuleName(request, from, own, lookIn, cache, reference, mode),
          (find) => (contents.route ? contents.route(text, importer, own, find) : find(text, importer)),
        );
      });
    },
  };
  const service = ts.createLanguageService(host, documents.registry);
  return service;
}
