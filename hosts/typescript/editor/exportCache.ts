// Without this cache, which is not in TypeScript's types, each completion would list the exports of every module again.
import type TS from 'typescript';
import type { Documents } from './documents';

interface ExportMap {
  isUsableByFile(path: string): boolean;
  clear(): void;
  releaseSymbols(): void;
}

interface Internals {
  createCacheableExportInfoMap?: (host: object) => ExportMap;
}

interface Providers {
  getPackageJsonAutoImportProvider(): TS.Program | undefined;
  getGlobalTypingsCacheLocation(): string | undefined;
}

/** The part of a host that keeps the list while only the file that is being completed changes. */
export function cacheExports({ ts, project }: Documents, currentProgram: () => TS.Program): object {
  const providers = project as unknown as Providers;
  const map = (ts as Internals).createCacheableExportInfoMap?.({
    getCurrentProgram: currentProgram,
    getPackageJsonAutoImportProvider: () => providers.getPackageJsonAutoImportProvider(),
    getGlobalTypingsCacheLocation: () => providers.getGlobalTypingsCacheLocation(),
  });
  if (!map) return {};
  let seen: readonly TS.SourceFile[] = [];
  return {
    getCachedExportInfoMap(): ExportMap {
      const packages = providers.getPackageJsonAutoImportProvider()?.getSourceFiles() ?? [];
      const files = [...currentProgram().getSourceFiles(), ...packages];
      const changed = files.filter((file, index) => file !== seen[index]) as unknown as { path: string }[];
      if (files.length !== seen.length || changed.some(({ path }) => !map.isUsableByFile(path))) map.clear();
      else if (changed.length > 0) map.releaseSymbols();
      seen = files;
      return map;
    },
  };
}
