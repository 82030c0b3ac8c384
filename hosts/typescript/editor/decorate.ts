import type TS from 'typescript';
import { messageOf } from '../../../shared/errors';
import { isPlainObject } from '../../../shared/objects';
import { skipRegionChecks } from '../internals';
import { diagnose, isAboutStandIn, pluginWarning, type Check } from './diagnostics';
import { getCombinedCodeFix, getEditsForRefactor, getCodeFixesAtPosition } from './edits/actions';
import { format } from './edits/format';
import { getCompletionEntryDetails, getCompletionsAtPosition, getPasteEdits } from './edits/imports';
import { organizeImports } from './edits/organizeImports';
import type { ProjectState } from './projectState';
import { findRenameLocations } from './rename';
import type { Workspace } from './workspace';

type Service = Required<TS.LanguageService>;
type Method = keyof Service;
type Answer<Name extends Method> = (
  workspace: Workspace,
  ...args: Parameters<Service[Name]>
) => ReturnType<Service[Name]>;
type Loose = (...args: unknown[]) => unknown;

/** These take a file, and most take a position or a range next. They change nothing. */
const QUESTIONS = [
  'findReferences',
  'getApplicableRefactors',
  'getCompletionEntrySymbol',
  'getDefinitionAndBoundSpan',
  'getDefinitionAtPosition',
  'getImplementationAtPosition',
  'getQuickInfoAtPosition',
  'getReferencesAtPosition',
  'getRenameInfo',
  'getSignatureHelpItems',
  'getTypeDefinitionAtPosition',
  'prepareCallHierarchy',
  'provideCallHierarchyIncomingCalls',
  'provideCallHierarchyOutgoingCalls',
  'provideInlayHints',
  'getEncodedSemanticClassifications',
] as const;

const FORMATS = [
  'getFormattingEditsForDocument',
  'getFormattingEditsForRange',
  'getFormattingEditsAfterKeystroke',
] as const;

/** Merged JSON has text that no file has, so each place in it becomes the start of its top layer. */
function atStartOfMerged(answer: unknown, workspace: Workspace): unknown {
  if (workspace.variants.every(({ files }) => files.view.pipeline.merges.isEmpty)) return answer;
  const move = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(move);
    if (!isPlainObject(part)) return part;
    if (typeof part.fileName === 'string' && part.textSpan && workspace.isMerged(part.fileName))
      return { ...part, textSpan: { start: 0, length: 0 }, contextSpan: undefined };
    const lists = ['definition', 'definitions', 'references'].filter((key) => key in part);
    return { ...part, ...Object.fromEntries(lists.map((key) => [key, move(part[key])])) };
  };
  return move(answer);
}

/** tsserver's service, with the variant's answers. What is not named here is about the text as written, and stays. */
export function decorate(state: ProjectState, written: TS.LanguageService): TS.LanguageService {
  const { ts } = state;
  const decorated = { ...written };

  /** After a failure the editor gets `otherwise`, or by default TypeScript's own answer. */
  function answer<Name extends Method>(
    name: Name,
    give: Answer<Name>,
    otherwise?: (error: unknown, ...args: Parameters<Service[Name]>) => ReturnType<Service[Name]>,
  ): void {
    const plain = (written[name] as Loose | undefined)?.bind(written);
    if (!plain) return;
    const own: Loose = (...args) => {
      if (!state.isOn) return plain(...args);
      try {
        return (give as Loose)(state.workspace(), ...args);
      } catch (error) {
        if (error instanceof ts.OperationCanceledException) throw error;
        state.recover(error);
        return otherwise ? (otherwise as Loose)(error, ...args) : plain(...args);
      }
    };
    Object.assign(decorated, { [name]: own });
  }

  for (const name of QUESTIONS) {
    answer(name, (workspace, ...args) => {
      const [file, place] = args as unknown as [string, number | { pos?: number }];
      const lens = workspace.lensAt(file, typeof place === 'number' ? place : place.pos);
      return atStartOfMerged((lens.service[name] as Loose)(...args), workspace) as ReturnType<
        Service[typeof name]
      >;
    });
  }
  answer('getCompletionsAtPosition', getCompletionsAtPosition);
  answer('getDocumentHighlights', (workspace, file, position, files) => {
    const lens = workspace.lensAt(file, position);
    const searched = files.filter((name) => lens.has(name));
    return lens.service.getDocumentHighlights(file, position, searched);
  });

  const warningIn = (name: string, message: string | undefined): TS.Diagnostic[] => {
    const file = written.getProgram()?.getSourceFile(name);
    return file && message ? [pluginWarning(file, ts.DiagnosticCategory.Warning, message)] : [];
  };
  for (const check of ['getSyntacticDiagnostics', 'getSuggestionDiagnostics'] satisfies Check[])
    answer(check, (workspace, name) => diagnose(workspace, check, name) as TS.DiagnosticWithLocation[]);
  answer(
    'getSemanticDiagnostics',
    (workspace, name) => [
      ...warningIn(name, state.problem),
      ...diagnose(workspace, 'getSemanticDiagnostics', name),
    ],
    (error, name) => [
      ...warningIn(
        name,
        `The variant-loaders plugin failed, so these errors are no variant's. ${messageOf(error)}`,
      ),
      ...written.getSemanticDiagnostics(name),
    ],
  );
  skipRegionChecks(decorated, () => state.isOn);
  answer('getCompilerOptionsDiagnostics', ({ variants }) =>
    written.getCompilerOptionsDiagnostics().filter(({ code, messageText }) => {
      const message = ts.flattenDiagnosticMessageText(messageText, '\n');
      return !variants.some((variant) => isAboutStandIn(variant, code, message));
    }),
  );

  // Where an edit could not be made safe, TypeScript's own is not safe either.
  for (const name of FORMATS) {
    answer(
      name,
      (workspace, ...args) =>
        format(workspace, args[0], (lens) => (lens.service[name] as Loose)(...args) as TS.TextChange[]),
      () => [],
    );
  }
  answer('organizeImports', organizeImports, () => []);
  answer('getCodeFixesAtPosition', getCodeFixesAtPosition, () => []);
  answer('getCombinedCodeFix', getCombinedCodeFix, () => ({ changes: [] }));
  answer('getEditsForRefactor', getEditsForRefactor, () => undefined);
  answer('getCompletionEntryDetails', getCompletionEntryDetails, () => undefined);
  answer('getPasteEdits', getPasteEdits, () => ({ edits: [], fixId: {} }));
  answer('findRenameLocations', findRenameLocations, () => undefined);

  decorated.dispose = () => {
    state.close();
    written.dispose();
  };
  return decorated;
}
