// All that is used of TypeScript 5 and 6 beyond their published types. Each says what happens where it is missing.
import type TS from 'typescript';
import { VariantError } from '../../shared/errors';

type TypeScript = typeof TS;

export interface Entries {
  files: string[];
  directories: string[];
}

interface ExportMap {
  isUsableByFile(path: string): boolean;
  clear(): void;
  releaseSymbols(): void;
}

interface Module {
  matchFiles(
    folder: string,
    extensions: readonly string[] | undefined,
    exclude: readonly string[] | undefined,
    include: readonly string[] | undefined,
    isCaseSensitive: boolean,
    currentFolder: string,
    depth: number | undefined,
    entriesOf: (folder: string) => Entries,
    realpath: (name: string) => string,
  ): string[];
  getCommonSourceDirectoryOfConfig(project: TS.ParsedCommandLine, ignoreCase: boolean): string;
  createCacheableExportInfoMap(host: object): ExportMap;
}

interface Program {
  writeFile: TS.WriteFileCallback;
  getResolvedModule(
    file: TS.SourceFile,
    request: string,
    mode: TS.ResolutionMode,
  ): TS.ResolvedModuleWithFailedLookupLocations | undefined;
}

interface Project {
  markAsDirty(): void;
  getPackageJsonAutoImportProvider(): TS.Program | undefined;
  getGlobalTypingsCacheLocation(): string | undefined;
}

interface SourceFile {
  path: string;
  version: string;
  redirectInfo: unknown;
}

const hidden = <Members>(owner: object): Partial<Members> => owner;

function missing({ version }: TypeScript, name: string): never {
  throw new VariantError(
    `TypeScript ${version} has no ${name}, which it takes to give it the variant's files. Start the tool with \`variant-loaders run\`.`,
  );
}

/** `sys.readDirectory` over another listing than the disk's. Missing: an error. */
export const readDirectoryFrom =
  (ts: TypeScript, entriesOf: (folder: string) => Entries): TS.System['readDirectory'] =>
  (folder, extensions, exclude, include, depth) => {
    const { sys } = ts;
    const matchFiles = hidden<Module>(ts).matchFiles ?? missing(ts, 'matchFiles');
    const realpath = (name: string): string => sys.realpath?.(name) ?? name;
    const [isCaseSensitive, current] = [sys.useCaseSensitiveFileNames, sys.getCurrentDirectory()];
    return matchFiles(
      folder,
      extensions,
      exclude,
      include,
      isCaseSensitive,
      current,
      depth,
      entriesOf,
      realpath,
    );
  };

/** The `rootDir` that a project has if it names none. Missing: an error, where declarations are emitted. */
export const rootDirOf = (ts: TypeScript, project: TS.ParsedCommandLine): string =>
  (hidden<Module>(ts).getCommonSourceDirectoryOfConfig ?? missing(ts, 'getCommonSourceDirectoryOfConfig'))(
    project,
    false,
  );

/** What `emit` writes with by default. Missing: an error, for a tool that passes no function of its own. */
export const defaultWriterOf = (ts: TypeScript, program: TS.Program): TS.WriteFileCallback =>
  hidden<Program>(program).writeFile ?? missing(ts, 'program.writeFile');

/** A builder passes `emit` a sixth argument when it wants declarations only to compare them. Missing: it rechecks more. */
export const isSignatureEmit = (args: unknown[]): boolean => args[5] === true;

/**
 * Lets a language service know that imports may lead elsewhere now. It asks once for each program.
 * Missing: in watch mode, a file that comes to an overlay is not seen until its importer is saved.
 */
export const withStaleImports = (
  host: TS.LanguageServiceHost,
  takeIsStale: () => boolean,
): TS.LanguageServiceHost =>
  Object.defineProperty(host, 'hasInvalidatedResolutions', {
    get() {
      const isStale = takeIsStale();
      return () => isStale;
    },
  });

/** Where tsserver's program found an import. Missing: the plugin resolves it, without acquired typings. */
export const resolutionIn = (
  program: TS.Program,
  ...question: Parameters<Program['getResolvedModule']>
): TS.ResolvedModuleFull | undefined =>
  hidden<Program>(program).getResolvedModule?.(...question)?.resolvedModule;

/** Missing: the editor's services parse the file for themselves. */
export const versionOf = (file: TS.SourceFile | undefined): string | undefined =>
  file && hidden<SourceFile>(file).version;

/** The second copy of a package is a proxy that belongs to its program. Missing: it is shared as any other file. */
export const isRedirect = (file: TS.SourceFile): boolean => Boolean(hidden<SourceFile>(file).redirectInfo);

/** Missing: the editor shows a changed config or overlay after the next edit. */
export const markAsDirty = (project: TS.server.Project): void => hidden<Project>(project).markAsDirty?.();

/** The project's methods that tell nothing of a file's text, and keep no record of who asked. */
const BORROWED = [
  'directoryExists',
  'getCancellationToken',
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
  'realpath',
  'useCaseSensitiveFileNames',
  'useSourceOfProjectReferenceRedirect',
];

/**
 * The optional part of a host for a second service in one of tsserver's projects. `onCompilerHost` gets the host that
 * each program has patched. Missing: the service does without, and offers less, such as no auto-imports from packages.
 */
export function borrowFrom(
  ts: TypeScript,
  project: TS.server.Project,
  currentProgram: () => TS.Program,
  onCompilerHost: (host: TS.CompilerHost) => void,
): Partial<TS.LanguageServiceHost> {
  const methods = hidden<Record<string, () => unknown>>(project);
  return Object.fromEntries([
    ...BORROWED.map((name) => [name, methods[name]?.bind(project)] as const),
    ['setCompilerHost', onCompilerHost],
    ['getCachedExportInfoMap', cacheExports(ts, project, currentProgram)],
  ]);
}

/** Keeps the list of all exports while only the file that is being completed changes. Missing: completion is slower. */
function cacheExports(
  ts: TypeScript,
  project: TS.server.Project,
  currentProgram: () => TS.Program,
): (() => ExportMap) | undefined {
  const providers = hidden<Project>(project);
  const map = hidden<Module>(ts).createCacheableExportInfoMap?.({
    getCurrentProgram: currentProgram,
    getPackageJsonAutoImportProvider: () => providers.getPackageJsonAutoImportProvider?.(),
    getGlobalTypingsCacheLocation: () => providers.getGlobalTypingsCacheLocation?.(),
  });
  if (!map) return undefined;
  let seen: readonly TS.SourceFile[] = [];
  return () => {
    const packages = providers.getPackageJsonAutoImportProvider?.()?.getSourceFiles() ?? [];
    const files = [...currentProgram().getSourceFiles(), ...packages];
    const changed = files.filter((file, index) => file !== seen[index]);
    const isUsable = (file: TS.SourceFile): boolean =>
      map.isUsableByFile(hidden<SourceFile>(file).path ?? '');
    if (files.length !== seen.length || !changed.every(isUsable)) map.clear();
    else if (changed.length > 0) map.releaseSymbols();
    seen = files;
    return map;
  };
}

/**
 * Turns off the quick first look at the visible part of a long file, which would flash the errors of the text as
 * written. Missing: there is no such look.
 */
export function skipRegionChecks(service: TS.LanguageService, isOn: () => boolean): void {
  const own = hidden<{ getRegionSemanticDiagnostics: (...args: unknown[]) => unknown }>(service);
  const check = own.getRegionSemanticDiagnostics;
  if (check) own.getRegionSemanticDiagnostics = (...args) => (isOn() ? undefined : check(...args));
}
