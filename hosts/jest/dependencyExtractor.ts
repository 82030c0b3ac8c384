import { openFromRef } from '../../variants';
import { taggerFor } from './taggedImports';
import { load } from './modules';
import type { Project } from './types';

/** Jest documents this, and exports no type for it. */
interface DependencyExtractor {
  extract(code: string, file: string, byDefault: (code: string) => Iterable<string>): Iterable<string>;
  getCacheKey?(): string;
}

/** `--watch`, `--onlyChanged` and `--findRelatedTests` must also follow replacements, and imports of the layer beneath. */
export function create(project: Project): DependencyExtractor {
  const view = openFromRef(project.ref);
  const inner = project.dependencyExtractor
    ? load<DependencyExtractor>(project.dependencyExtractor)
    : undefined;
  return {
    getCacheKey: () => JSON.stringify([project, inner?.getCacheKey?.()]),
    extract(code, file, byDefault) {
      const written = [...(inner ? inner.extract(code, file, byDefault) : byDefault(code))];
      const now = view.snapshot();
      const tag = taggerFor(now, project, file);
      const content = now.contentOf(file);
      return [...written.map((request) => tag(request) ?? request), ...(content === file ? [] : [content])];
    },
  };
}
