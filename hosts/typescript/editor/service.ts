import type TS from 'typescript';
import { createResolutionCache, resolveLiterals, type Route } from '../compiler/compilerApi';
import { borrowFrom } from '../internals';
import type { Documents } from './documents';

/** What makes one service differ from tsserver's own. */
export interface Contents {
  roots: string[];
  textOf(name: string): string | undefined;
  /** Files that an edit would create. */
  added?: string[];
  options?: TS.CompilerOptions;
  layered?(host: TS.ModuleResolutionHost): TS.ModuleResolutionHost;
  route?: Route;
}

export function createService(documents: Documents, contents: Contents): TS.LanguageService {
  const { ts, project } = documents;
  const { options = documents.options, added = [] } = contents;
  const cache = createResolutionCache(ts, options);
  // A program patches this host, so that a referenced project need not be built.
  let lookIn: TS.ModuleResolutionHost;
  const useHost = (given: TS.ModuleResolutionHost): void =>
    void (lookIn = contents.layered?.(given) ?? given);
  useHost(project);

  const host: TS.LanguageServiceHost = {
    ...borrowFrom(ts, project, () => service.getProgram()!, useHost),
    jsDocParsingMode: project.jsDocParsingMode,
    getCurrentDirectory: () => project.getCurrentDirectory(),
    getDefaultLibFileName: () => project.getDefaultLibFileName(),
    readFile: (name) => project.readFile(name),
    getCompilationSettings: () => options,
    getProjectVersion: () => documents.version,
    getScriptFileNames: () => [...contents.roots, ...added],
    fileExists: (name) => added.includes(name) || project.fileExists(name),
    getScriptVersion: (name) => documents.versionOf(name, contents.textOf(name) ?? ''),
    getScriptSnapshot(name) {
      const text = contents.textOf(name);
      return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
    },
    resolveModuleNameLiterals: resolveLiterals(
      ts,
      () => lookIn,
      () => cache,
      contents.route ?? ((request, importer, _, find) => find(request, importer)),
      (...question) => documents.resolutionOf(...question),
    ),
  };
  const service = ts.createLanguageService(host, documents.registry);
  return service;
}
