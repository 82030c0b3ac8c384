// What `run` and `export` report.
import type { Problem } from '../../variants/tree';
import type { View } from '../../variants/view';
import { Findings } from '../findings';
import type { Project } from '.';
import { idlePatterns, missingFolders, missingTargets, unguardedOverlays } from './configProblems';

/** A typo in another variant counts too: it is what keeps that variant's files out of this tree. */
export const problemsOfConfig = (project: Project, view: View): Problem[] =>
  project.views.flatMap((other) => {
    const own = other === view ? [...missingTargets(view), ...unguardedOverlays(project, view)] : [];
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
