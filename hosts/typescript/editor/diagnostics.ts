import type TS from 'typescript';
import { lineEndFrom } from '../../../loaders/ifdef/comments';
import type { VariantError } from '../../../shared/errors';
import { mappingsCodec } from '../../../shared/libraries';
import { getOrCreate } from '../../../shared/objects';
import type { Range } from '../../../shared/text/edits';
import { readMap } from '../../../shared/text/sourceMaps';
import { unlistedFileIn } from '../compiler/fileSystem';
import { blankOut, trim } from './ranges';
import type { VariantLens } from './variantLens';
import type { Workspace } from './workspace';

export type Check = 'getSyntacticDiagnostics' | 'getSemanticDiagnostics' | 'getSuggestionDiagnostics';

/** TypeScript's own end below 100000. */
const CODES = { inactive: 100_001, directive: 100_002, plugin: 100_003 };

function own(
  file: TS.SourceFile,
  { start, end }: Range,
  category: TS.DiagnosticCategory,
  code: number,
  messageText: string,
): TS.DiagnosticWithLocation {
  return { file, start, length: end - start, category, code, messageText, source: 'variant-loaders' };
}

/** A warning about the plugin itself, on a file's first line. */
export const pluginWarning = (
  file: TS.SourceFile,
  category: TS.DiagnosticCategory,
  message: string,
): TS.Diagnostic => own(file, { start: 0, end: lineEndFrom(file.text, 0) }, category, CODES.plugin, message);

/** The chosen variant's diagnostics of one kind, at the places where the code was written. */
export function diagnose(workspace: Workspace, check: Check, name: string): TS.Diagnostic[] {
  const [variant] = workspace.variants;
  if (!variant) return workspace.written.service[check](name);
  const { Error, Warning } = workspace.ts.DiagnosticCategory;
  const file = workspace.documents.syntaxOf(name);
  const isActive = variant.has(name);
  const { failure } = variant.build(name);
  const at = (
    category: TS.DiagnosticCategory,
    { line = 1, column = 1, reason }: VariantError,
  ): TS.Diagnostic => {
    const start = Math.min((file.getLineStarts()[line - 1] ?? 0) + column - 1, file.text.length);
    return own(file, { start, end: lineEndFrom(file.text, start) }, category, CODES.directive, reason);
  };

  const ours: TS.Diagnostic[] = [];
  if (check === 'getSuggestionDiagnostics') ours.push(...dim(workspace, variant, file));
  if (check === 'getSyntacticDiagnostics') {
    // A file that the chosen variant lacks is checked by one that has it, as its `#error` may be meant for this one.
    const owner = workspace.variantAt(name);
    const mistake = owner?.build(name).failure;
    ours.push(...(mistake ? [at(Error, mistake)] : []));
    ours.push(...(owner?.read(name).warnings ?? []).map((warning) => at(Warning, warning)));
  }
  // With all branches at once, TypeScript's errors would be no variant's.
  if (!isActive || failure || variant.isMerged(name)) return ours;
  const toSource = createMapper(workspace, variant);
  const found = variant.builtService[check](name).flatMap((diagnostic) => {
    const { code, messageText, relatedInformation } = diagnostic;
    const message = typeof messageText === 'string' ? messageText : messageText.messageText;
    if (isAboutStandIn(variant, code, message)) return [];
    const explained = variant.imports.explain({ message }).message;
    return {
      ...toSource(diagnostic),
      messageText: explained === message ? messageText : explained,
      relatedInformation: relatedInformation?.map(toSource),
    };
  });
  return [...ours, ...found];
}

/** A tsconfig describes the tree as written, and need not list a replacement or an overlay. */
export function isAboutStandIn({ files }: VariantLens, code: number, message: string): boolean {
  const name = unlistedFileIn(code, message);
  return (
    (name !== undefined && files.moduleOf(name) !== name) || files.fileSystem.isAboutStandIn(code, message)
  );
}

function dim(workspace: Workspace, variant: VariantLens, file: TS.SourceFile): TS.Diagnostic[] {
  const { fileName, text } = file;
  const isActive = variant.has(fileName);
  const hidden = isActive ? variant.read(fileName).hidden : [{ start: 0, end: text.length }];
  if (hidden.length === 0) return [];
  // The braces of a JSX comment belong to its directive.
  const directives = workspace
    .outlineOf(fileName)
    .directives.map(({ start, end }) =>
      text[start - 1] === '{' && text[end] === '}' ? { start: start - 1, end: end + 1 } : { start, end },
    );
  const code = isActive ? blankOut(text, directives) : text;
  const message = `${isActive ? 'Inactive in' : 'This file is no part of'} variant "${variant.name}".`;
  const { Suggestion } = workspace.ts.DiagnosticCategory;
  return hidden
    .flatMap((range) => trim(code, range) ?? [])
    .map((range) => ({ ...own(file, range, Suggestion, CODES.inactive, message), reportsUnnecessary: true }));
}

/** From the text as it is built, where strings have moved columns. */
function createMapper(
  { documents }: Workspace,
  variant: VariantLens,
): <Placed extends TS.DiagnosticRelatedInformation>(diagnostic: Placed) => Placed {
  const maps = new Map<string, number[][][]>();
  return (diagnostic) => {
    const { file: built, start, length = 0 } = diagnostic;
    if (!built || start === undefined || built.text === variant.read(built.fileName).text) return diagnostic;
    const name = built.fileName;
    if (variant.isMerged(name)) return { ...diagnostic, file: documents.syntaxOf(name), start: 0, length: 0 };
    const lines = getOrCreate(maps, name, () =>
      mappingsCodec().decode(readMap(variant.inject(name, true).map)?.mappings ?? ''),
    );
    const file = documents.syntaxOf(name);
    const tokenAt = (position: number): number => {
      const { line, character } = built.getLineAndCharacterOfPosition(position);
      const segments = lines[line] ?? [];
      const [, , sourceLine = line, column = 0] = segments.findLast(([from]) => from! <= character) ?? [];
      return Math.min((file.getLineStarts()[sourceLine] ?? 0) + column, file.text.length);
    };
    const [first, last] = [tokenAt(start), tokenAt(start + Math.max(0, length - 1))];
    const end = last + (/^(?:\w+|\S)/.exec(file.text.slice(last))?.[0].length ?? 0);
    return { ...diagnostic, file, start: first, length: Math.max(0, end - first) };
  };
}
