// Imports that TypeScript adds for a name: by a quick fix, a completion or a paste.
import type TS from 'typescript';
import type { Range } from '../../../../shared/text/edits';
import type { Outline } from '../outline';
import { blankOut, merge } from '../ranges';
import { declaredNames, importsIn, rangeOfNode } from '../syntax';
import type { Workspace } from '../workspace';
import { fitAll, keepsDirectives, textsAfter, type Changes, type Origin, type Reader } from './proposal';
import { respell, respellCode, respellRequest, targetsIn } from './specifiers';
import { breaksOthers } from './trial';

type Service = TS.LanguageService;

/** Whether all variants that have the origin would get the edits in its file. */
function reachesOrigin(workspace: Workspace, changes: Changes, { fileName, position }: Origin): boolean {
  const outline = workspace.outlineOf(fileName);
  return changes.every(
    (file) =>
      file.fileName !== fileName ||
      file.textChanges.every(({ span }) => outline.reaches(span.start, position)),
  );
}

/** The actions that `ask` gets from a service, with each import where all variants that use `name` get it. */
export function addImports<Action extends TS.CodeAction>(
  workspace: Workspace,
  origin: Required<Origin>,
  name: string,
  ask: (service: Service) => readonly Action[],
): Action[] {
  const { ts, documents } = workspace;
  const { fileName, position } = origin;
  const variant = workspace.variantAt(fileName, position);
  const author = variant ?? workspace.written;
  const pending = ask(author.service);
  if (pending.length === 0) return [];

  const fitted = (lens: Reader, actions: readonly Action[]): Action[] =>
    actions.flatMap((action) => {
      const changes = fitAll(workspace, lens, action.changes, origin);
      const isSafe =
        changes &&
        reachesOrigin(workspace, changes, origin) &&
        keepsDirectives(workspace, textsAfter(workspace, changes));
      if (!isSafe) return [];
      const description = variant
        ? respellCode(workspace, variant, action.description, fileName)
        : action.description;
      return { ...action, description, changes: respell(workspace, variant, changes) };
    });
  const outline = workspace.outlineOf(fileName);
  const file = documents.syntaxOf(fileName);
  const foreign = importsIn(ts, file).filter((node) => !outline.reaches(node.getStart(file), position));

  let actions = fitted(author, pending);
  if (actions.length < pending.length && foreign.length > 0) {
    // TypeScript joined an import that only some variants have. It cannot if it does not see that one.
    const ranges = foreign.map((node) => rangeOfNode(node, file));
    const reading = author.read(fileName);
    const narrowed: Reader = {
      read: (other) =>
        other === fileName
          ? { ...reading, hidden: merge([...reading.hidden, ...ranges]) }
          : author.read(other),
    };
    actions = fitted(narrowed, ask(author.draft(new Map([[fileName, blankOut(outline.text, ranges)]]))));
  }

  const mayCollide = foreign.some((node) => declaredNames(ts, node).some(({ text }) => text === name));
  return actions
    .map((action) => ({
      ...action,
      changes: action.changes.map((one) => confine(workspace, one, outline, origin)),
    }))
    .filter(
      ({ changes }) =>
        !mayCollide ||
        !breaksOthers(workspace, { author, seen: author }, textsAfter(workspace, changes), [fileName]),
    );
}

/** An import of a file that some variant lacks gets the conditions of the code that it is for. */
function confine(
  workspace: Workspace,
  file: TS.FileTextChanges,
  outline: Outline,
  { fileName, position }: Required<Origin>,
): TS.FileTextChanges {
  if (file.fileName !== fileName) return file;
  const isForbidden = (target: string): boolean =>
    workspace.variants.some(({ files }) => files.fileSystem.forbids(target));
  const textChanges = file.textChanges.map(({ span, newText }) => {
    const [, code, lineEnd, rest] = /^([^]*?\S)(\r?\n)(\s*)$/.exec(newText) ?? [];
    const startsLine = span.start === 0 || outline.text[span.start - 1] === '\n';
    if (!code || !startsLine || !targetsIn(workspace, code, fileName).some(isForbidden))
      return { span, newText };
    const branches = outline.branchesAt(position).slice(outline.branchesAt(span.start).length);
    const spell = ({ start, end }: Range): string => outline.text.slice(start, end).trim();
    const lines = branches.reduceRight(
      (inner, { heads, closer }) => [...heads.map(spell), ...inner, ...(closer ? [spell(closer)] : [])],
      [code],
    );
    return { span, newText: lines.join(lineEnd) + lineEnd! + rest! };
  });
  return { ...file, textChanges };
}

export function getCompletionsAtPosition(
  workspace: Workspace,
  ...args: Parameters<Service['getCompletionsAtPosition']>
): ReturnType<Service['getCompletionsAtPosition']> {
  const [fileName, position] = args;
  const variant = workspace.variantAt(fileName, position);
  const completions = (variant ?? workspace.written).service.getCompletionsAtPosition(...args);
  if (!variant || !completions) return completions;
  const { files } = variant;
  const entries = completions.entries.map((entry) => {
    const { data, sourceDisplay, insertText } = entry;
    const target = sourceDisplay && data?.fileName;
    if (!target || (files.originalOf(target) === target && files.moduleOf(fileName) === fileName))
      return entry;
    return {
      ...entry,
      sourceDisplay: sourceDisplay.map((part) => ({
        ...part,
        text: respellRequest(workspace, variant, part.text, fileName),
      })),
      insertText: insertText && respellCode(workspace, variant, insertText, fileName),
    };
  });
  return { ...completions, entries };
}

export function getCompletionEntryDetails(
  workspace: Workspace,
  ...args: Parameters<Service['getCompletionEntryDetails']>
): TS.CompletionEntryDetails | undefined {
  const [fileName, position, name] = args;
  const own = workspace.lensAt(fileName, position).service;
  const details = own.getCompletionEntryDetails(...args);
  if (!details?.codeActions) return details;
  const codeActions = addImports(
    workspace,
    { fileName, position },
    name,
    (service) => (service === own ? details : service.getCompletionEntryDetails(...args))?.codeActions ?? [],
  );
  return { ...details, codeActions: codeActions.length > 0 ? codeActions : undefined };
}

/** Only tsserver's own service can try a paste out. With no edits, the editor pastes the plain text. */
export function getPasteEdits(
  workspace: Workspace,
  ...args: Parameters<Service['getPasteEdits']>
): TS.PasteEdits {
  const [{ targetFile: fileName, pasteLocations }] = args;
  const origin = { fileName, position: pasteLocations[0]?.pos ?? 0 };
  const outline = workspace.outlineOf(fileName);
  // TypeScript 5.5 misplaces all edits in a file that starts with a comment. This method came later.
  if (!workspace.written.service.preparePasteEditsForFile) return { edits: [], fixId: {} };
  const result = workspace.written.service.getPasteEdits(...args);
  // The trial has replaced the program, and left the parsed file in pieces.
  workspace.documents.program = workspace.written.service.getProgram()!;
  const [file] = result.edits;
  if (!file || result.edits.length > 1) return { ...result, edits: [] };

  const isPaste = ({ span }: TS.TextChange): boolean =>
    pasteLocations.some(({ pos, end }) => pos === span.start && end === span.start + span.length);
  const imports = { ...file, textChanges: file.textChanges.filter((change) => !isPaste(change)) };
  const changes = fitAll(workspace, workspace.written, [imports], origin);
  const isSafe =
    changes &&
    pasteLocations.every(({ pos }) => reachesOrigin(workspace, changes, { fileName, position: pos })) &&
    keepsDirectives(workspace, textsAfter(workspace, changes));
  if (!isSafe) return { ...result, edits: [] };
  const variant = workspace.variantAt(fileName, origin.position);
  const [added] = respell(workspace, variant, changes);
  const { textChanges } = confine(workspace, added!, outline, origin);
  return {
    ...result,
    edits: [{ ...file, textChanges: [...textChanges, ...file.textChanges.filter(isPaste)] }],
  };
}
