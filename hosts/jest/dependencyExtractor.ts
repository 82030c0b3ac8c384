import { openFromRef } from '../../variants/build/variantRef';
import { markerFor } from './marks';
import { load } from './modules';
import type { DependencyExtractor, Project } from './types';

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
      const mark = markerFor(now, project, file);
      const content = now.contentOf(file);
      return [...written.map((request) => mark(request) ?? request), ...(content === file ? [] : [content])];
    },
  };
}
