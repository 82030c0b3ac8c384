import type TS from 'typescript';
import type { Lens } from '../lens';
import { overlaps, rangeOf } from '../ranges';
import type { Workspace } from '../workspace';
import { keepsDirectives, textsAfter } from './proposal';

/** Formats all branches. Where they do not parse together, as when each opens a brace, it formats the variant's alone. */
export function format(
  workspace: Workspace,
  fileName: string,
  ask: (lens: Lens) => TS.TextChange[],
): TS.TextChange[] {
  const { written } = workspace;
  if (workspace.outlineOf(fileName).directives.length === 0) return ask(written);
  const parses = written.service.getSyntacticDiagnostics(fileName).length === 0;
  const lens = parses ? written : workspace.lensAt(fileName);
  const { hidden } = lens.read(fileName);
  const textChanges = ask(lens).filter(({ span }) => !hidden.some((range) => overlaps(range, rangeOf(span))));
  return keepsDirectives(workspace, textsAfter(workspace, [{ fileName, textChanges }])) ? textChanges : [];
}
