import type TS from 'typescript';
import { lazy } from '../../../../shared/libraries';
import type { Lens, Texts } from '../lens';
import type { Workspace } from '../workspace';

const NAME_NOT_FOUND = [2304, 2503, 2552, 18004];

/**
 * Whether an edit would give some variant an error in `names`, other than one that shows both to its author and in the
 * variant that the user sees. That is how unseen code makes itself known, such as the last use of an "unused" import.
 */
export function breaksOthers(
  workspace: Workspace,
  { author, seen }: { author: Lens; seen: Lens },
  texts: Texts,
  names: readonly string[],
): boolean {
  const { ts, documents, written, variants } = workspace;
  const isNew = (name: string): boolean => documents.textOf(name) === undefined;
  if (!names.some((name) => !isNew(name) && workspace.differs(name))) return false;
  // JavaScript has the same mistakes, whether or not the project wants to hear of them.
  const { options } = documents;
  const checked = options.allowJs ? { ...options, checkJs: true } : options;

  function errorsOf(lens: Lens, drafts: Texts): TS.Diagnostic[] {
    const program = lens.draft(drafts, checked).getProgram()!;
    return names
      .flatMap((name) => ((isNew(name) || lens.has(name)) && program.getSourceFile(name)) || [])
      .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
      .filter(
        ({ category, reportsUnnecessary }) => category === ts.DiagnosticCategory.Error && !reportsUnnecessary,
      );
  }
  const describe = ({ code, messageText }: TS.Diagnostic): string =>
    `${code} ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;

  function gainedBy(lens: Lens): TS.Diagnostic[] {
    const after = errorsOf(lens, texts);
    const before = after.length > 0 ? errorsOf(lens, new Map()).map(describe) : [];
    return after.filter((error) => {
      const index = before.indexOf(describe(error));
      if (index >= 0) before.splice(index, 1);
      return index < 0;
    });
  }

  // Of the variants that agree on these files, one answers for all.
  const sightOf = (lens: Lens): string =>
    JSON.stringify(names.map((name) => !isNew(name) && lens.has(name) && lens.read(name).text));
  const others = new Map<string, Lens>(variants.map((variant) => [sightOf(variant), variant]));
  others.delete(sightOf(author));
  const expected = lazy(() => [...new Set([author, seen])].map((lens) => gainedBy(lens).map(describe)));
  const isUnexpected = (error: TS.Diagnostic): boolean =>
    expected().some((gained) => !gained.includes(describe(error)));
  if ([...others.values()].some((lens) => gainedBy(lens).some(isUnexpected))) return true;

  // A branch that no variant takes can only be seen among all others, where most errors mean nothing.
  const hasUntaken = (name: string): boolean =>
    workspace.outlineOf(name).branches.some(({ end }) => !workspace.variantAt(name, end - 1));
  return (
    author !== written &&
    names.some(hasUntaken) &&
    gainedBy(written).some((error) => NAME_NOT_FOUND.includes(error.code) && isUnexpected(error))
  );
}
