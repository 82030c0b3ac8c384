// What `run` and `export` report.
import fs from 'node:fs';
import { locateFolder, type Problem, type View } from '../../variants';
import { Findings } from '../findings';
import type { Project } from '.';
import {
  conflicts,
  idlePatterns,
  missingFolders,
  missingTargets,
  patternsIn,
  unguardedOverlays,
} from './configProblems';

/** Spares opening every variant of a sound config. */
const hasIdlePath = (project: Project): boolean =>
  project.catalog.entries.some(
    ({ settings }) =>
      settings.overlays?.some(({ from, to }) =>
        [from, to].some((name) => !fs.existsSync(locateFolder(name, project.root))),
      ) ||
      Object.values(patternsIn(settings))
        .flat()
        .some((glob) => typeof glob === 'string' && project.leadsNowhere(glob)),
  );

/** A typo in another variant counts too: it is what keeps that variant's files out of this tree. */
export const problemsOfConfig = (project: Project, view: View): Problem[] =>
  (hasIdlePath(project) ? project.views : [view]).flatMap((other) => {
    const own =
      other === view
        ? [...missingTargets(view), ...unguardedOverlays(project, view), ...conflicts(project, view.name)]
        : [];
    return [...missingFolders(other), ...idlePatterns(project, other), ...own].map(
      ([severity, text, message]) => ({
        severity: other === view ? severity : 'warning',
        ...project.placeInConfig(text),
        message,
        variant: other.name,
      }),
    );
  });

export function findingsOf(problems: Problem[]): Findings {
  const findings = new Findings();
  for (const problem of problems) findings.add(problem.severity, problem, problem.message, problem.variant);
  return findings;
}
