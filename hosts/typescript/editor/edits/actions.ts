// Quick fixes and refactorings. One that cannot be made safe for every variant is withheld.
import { isDeepStrictEqual } from 'node:util';
import type TS from 'typescript';
import { lineEndFrom } from '../../../../loaders/ifdef/comments';
import type { Lens } from '../lens';
import { overlaps, rangeOf } from '../ranges';
import { declaredNames, rangeOfNode, wordsIn } from '../syntax';
import type { Workspace } from '../workspace';
import { addImports } from './imports';
import {
  fitAll,
  keepsBranches,
  keepsDirectives,
  movesCode,
  textsAfter,
  type Changes,
  type Origin,
} from './proposal';
import { respell } from './specifiers';
import { breaksOthers } from './trial';

type Service = TS.LanguageService;

const REFUSAL = 'It would change a directive or break another variant. Make this change by hand.';

const removesCode = ({ textChanges }: TS.FileTextChanges): boolean =>
  textChanges.some(({ span }) => span.length > 0);

/** `users` are files that the edit could break without touching them. A fix that only adds is taken to have none. */
function approve(
  workspace: Workspace,
  author: Lens,
  changes: Changes,
  origin: Origin,
  users = changes.some(removesCode) ? usersOf(workspace, changes) : [],
): TS.FileTextChanges[] | undefined {
  const fitted = fitAll(workspace, author, changes, origin);
  if (!fitted) return undefined;
  const texts = textsAfter(workspace, fitted);
  const seen = workspace.lensAt(origin.fileName, origin.position);
  const isSafe =
    keepsDirectives(workspace, texts) &&
    keepsBranches(workspace, fitted, texts) &&
    !movesCode(workspace, texts) &&
    !breaksOthers(workspace, { author, seen }, texts, [...new Set([...texts.keys(), ...users])]);
  return isSafe ? fitted : undefined;
}

export function getCodeFixesAtPosition(
  workspace: Workspace,
  ...args: Parameters<Service['getCodeFixesAtPosition']>
): TS.CodeFixAction[] {
  const [fileName, position, end] = args;
  const origin = { fileName, position };
  const author = workspace.lensAt(fileName, position);
  const isImport = ({ fixName }: TS.CodeFixAction): boolean => fixName === 'import';
  const fixes = author.service.getCodeFixesAtPosition(...args);
  const imports = addImports(workspace, origin, workspace.textOf(fileName).slice(position, end), (service) =>
    (service === author.service ? fixes : service.getCodeFixesAtPosition(...args)).filter(isImport),
  );
  const others = fixes.flatMap((fix) => {
    const changes = isImport(fix) ? undefined : approve(workspace, author, fix.changes, origin);
    return changes ? { ...fix, changes } : [];
  });
  return [...imports, ...others];
}

export function getCombinedCodeFix(
  workspace: Workspace,
  ...args: Parameters<Service['getCombinedCodeFix']>
): TS.CombinedCodeActions {
  const [{ fileName }, fixId] = args;
  const variant = workspace.variantAt(fileName);
  // The text as written knows what is unused in all branches at once, but its other errors may be no variant's.
  const isAboutUse = typeof fixId === 'string' && fixId.startsWith('unusedIdentifier');
  for (const author of new Set([variant ?? workspace.written, ...(isAboutUse ? [workspace.written] : [])])) {
    const fix = author.service.getCombinedCodeFix(...args);
    const proposed = fixId === 'fixMissingImport' ? respell(workspace, variant, fix.changes) : fix.changes;
    const changes = approve(workspace, author, proposed, { fileName });
    if (changes) return { ...fix, changes };
  }
  return { changes: [] };
}

export function getEditsForRefactor(
  workspace: Workspace,
  ...args: Parameters<Service['getEditsForRefactor']>
): TS.RefactorEditInfo | undefined {
  const { ts, written } = workspace;
  const [fileName, , place] = args;
  const origin = { fileName, position: typeof place === 'number' ? place : place.pos };
  const variant = workspace.variantAt(fileName, origin.position);
  const own = (variant ?? written).service.getEditsForRefactor(...args);
  if (!own || own.edits.length === 0) return own;

  const proposals: [Lens, TS.RefactorEditInfo][] = [[variant ?? written, own]];
  try {
    // The variant has the right types, but only the text as written has the uses in other branches.
    const whole = variant && written.service.getEditsForRefactor(...args);
    if (whole?.edits.length)
      proposals.splice(touchesHidden(variant!, whole.edits) ? 0 : 1, 0, [written, whole]);
  } catch (error) {
    // TypeScript asserts that an action is one that it offered, and it was the variant that offered this one.
    if (error instanceof ts.OperationCanceledException) throw error;
  }
  for (const [author, info] of proposals) {
    const edits = approve(workspace, author, info.edits, origin, usersOf(workspace, info.edits));
    // The place of the name to type is counted in the edited text.
    if (edits) return isDeepStrictEqual(edits, info.edits) ? info : { edits, commands: info.commands };
  }
  return { edits: [], notApplicableReason: REFUSAL };
}

const touchesHidden = (variant: Lens, changes: Changes): boolean =>
  changes.some(
    ({ fileName, textChanges, isNewFile }) =>
      !isNewFile &&
      (!variant.has(fileName) ||
        textChanges.some(({ span }) =>
          variant.read(fileName).hidden.some((range) => overlaps(range, rangeOf(span))),
        )),
  );

/** The files that differ between variants, and mention something that is declared on the edited lines. */
function usersOf(workspace: Workspace, changes: Changes): string[] {
  const { ts, documents } = workspace;
  const names = new Set<string>();
  for (const { fileName, textChanges } of changes.filter(({ isNewFile }) => !isNewFile)) {
    const file = documents.syntaxOf(fileName);
    const lines = textChanges.map(({ span: { start, length } }) => ({
      start: file.text.lastIndexOf('\n', start - 1) + 1,
      end: lineEndFrom(file.text, start + length),
    }));
    for (const name of declaredNames(ts, file)) {
      const isLocal = ts.findAncestor(name, (node) => ts.isBlock(node) || ts.isParameter(node));
      if (!isLocal && lines.some((line) => overlaps(line, rangeOfNode(name, file)))) names.add(name.text);
    }
  }
  return documents.program
    .getRootFileNames()
    .filter(
      (name) => workspace.differs(name) && wordsIn(workspace.textOf(name)).some((word) => names.has(word)),
    );
}
