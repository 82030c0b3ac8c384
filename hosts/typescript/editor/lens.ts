import type TS from 'typescript';
import type { VariantError } from '../../../shared/errors';
import type { Range } from '../../../shared/text/edits';
import type { Documents } from './documents';
import { createService } from './service';

/** A text with its directives resolved. Every character is where it was written. */
export interface ResolvedText {
  /** After a failure, the text as written. */
  text: string;
  /** What was blanked, in order. */
  hidden: Range[];
  warnings: VariantError[];
  failure?: VariantError;
}

/** Texts by the names of their files. */
export type Texts = ReadonlyMap<string, string>;

/** One way to see the project: as a variant, or as it was written. */
export interface Lens {
  readonly service: TS.LanguageService;
  has(name: string): boolean;
  /** Default: the editor's text. */
  read(name: string, text?: string): ResolvedText;
  /** A service for the project as it would be with other texts. */
  draft(texts: Texts, options?: TS.CompilerOptions): TS.LanguageService;
}

export const unchanged = (text: string): ResolvedText => ({ text, hidden: [], warnings: [] });

export const writtenLens = (documents: Documents, service: TS.LanguageService): Lens => ({
  service,
  has: (name) => documents.program.getSourceFile(name) !== undefined,
  read: (name, text = documents.textOf(name) ?? '') => unchanged(text),
  draft: (texts, options) =>
    createService(documents, {
      roots: [...documents.program.getRootFileNames()],
      textOf: (name) => texts.get(name) ?? documents.textOf(name),
      added: documents.missingOf(texts.keys()),
      options,
    }),
});
