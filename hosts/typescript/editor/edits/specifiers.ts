import path from 'node:path';
import type TS from 'typescript';
import { toSlashes } from '../../../../shared/files/paths';
import type { VariantLens } from '../variantLens';
import type { Workspace } from '../workspace';

const SPECIFIER = /(?<=\b(?:from|import|require)[ (]*['"])[^'"\n]+/g;
const EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;

function targetOf({ ts, documents }: Workspace, request: string, importer: string): string | undefined {
  return ts.resolveModuleName(request, importer, documents.options, documents.project).resolvedModule
    ?.resolvedFileName;
}

/** The files that the imports in a piece of code name. */
export const targetsIn = (workspace: Workspace, code: string, importer: string): string[] =>
  (code.match(SPECIFIER) ?? []).flatMap((request) => targetOf(workspace, request, importer) ?? []);

/** TypeScript imports a stand-in by its own path, which would give one variant's file to all. */
export function respellRequest(
  workspace: Workspace,
  { files }: VariantLens,
  request: string,
  importer: string,
): string {
  const target = targetOf(workspace, request, importer);
  const module = files.moduleOf(importer);
  // An overlay's file or a swap's target is only there with the stand-ins that it names.
  if (target === undefined || files.originalOf(importer) !== module) return request;
  const original = files.originalOf(target);
  if (original === target && (module === importer || !request.startsWith('.'))) return request;
  const relative = toSlashes(path.relative(path.dirname(module), original)).replace(/^(?!\.\.\/)/, './');
  const extension = EXTENSION.exec(request)?.[0];
  return extension
    ? relative.replace(EXTENSION, extension)
    : relative.replace(EXTENSION, '').replace(/\/index$/, '');
}

export const respellCode = (
  workspace: Workspace,
  variant: VariantLens,
  code: string,
  importer: string,
): string => code.replace(SPECIFIER, (request) => respellRequest(workspace, variant, request, importer));

/** The changes, with each import that they write respelled. */
export const respell = (
  workspace: Workspace,
  variant: VariantLens | undefined,
  changes: readonly TS.FileTextChanges[],
): TS.FileTextChanges[] =>
  changes.map((file) => ({
    ...file,
    textChanges: file.textChanges.map(({ span, newText }) => ({
      span,
      newText: variant ? respellCode(workspace, variant, newText, file.fileName) : newText,
    })),
  }));
