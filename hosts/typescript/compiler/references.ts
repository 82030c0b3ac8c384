import path from 'node:path';
import { isWithin, toSlashes } from '../../../shared/files/paths';

/** A project that another refers to, in the terms of every TypeScript. */
export interface Referenced {
  tsconfig: string;
  fileNames: readonly string[];
  options: { outDir?: string; declarationDir?: string; rootDir?: string };
}

/** An import of a referenced package leads to its built declarations, and a variant's rules name its sources. */
export function sourceOfOutput(name: string, projects: readonly Referenced[]): string {
  const file = path.resolve(name);
  for (const { tsconfig, fileNames, options } of projects) {
    const out = options.declarationDir ?? options.outDir;
    if (out === undefined || !isWithin(path.resolve(out), file)) continue;
    const beside = path.join(options.rootDir ?? path.dirname(tsconfig), path.relative(out, file));
    const source = toSlashes(beside).replace(/\.d(\.[cm]?ts)$/, '$1');
    const found = [source, `${source}x`].find((candidate) => fileNames.includes(candidate));
    if (found) return found;
  }
  return name;
}

/** The projects that `references` lead to, at any depth. */
export function allReferenced<Project>(
  references: readonly string[],
  open: (tsconfig: string) => (Project & { references: readonly string[] }) | undefined,
): Project[] {
  const tsconfigs = new Set(references);
  const projects: Project[] = [];
  for (const tsconfig of tsconfigs) {
    const project = open(tsconfig);
    if (project) projects.push(project);
    for (const next of project?.references ?? []) tsconfigs.add(next);
  }
  return projects;
}
