import type TS from 'typescript';
import { createSettings, type Settings } from '../../../loaders/ifdef/settings';
import type { TypeScript } from '../compiler/compilerApi';
import type { Documents } from './documents';
import { writtenLens, type Lens } from './lens';
import { Outline } from './outline';
import type { VariantFiles } from './variantFiles';
import { VariantLens } from './variantLens';

/** A project through each of its variants. A variant's program is made when something is first asked of it. */
export class Workspace {
  readonly ts: TypeScript;
  readonly written: Lens;
  /** The chosen one first. None while the config cannot be used. */
  readonly variants: VariantLens[];
  private readonly settings: Settings;

  constructor(
    readonly documents: Documents,
    service: TS.LanguageService,
    variants: readonly VariantFiles[],
  ) {
    this.ts = documents.ts;
    this.written = writtenLens(documents, service);
    this.variants = variants.map((files) => new VariantLens(documents, files));
    this.settings = variants[0]?.view.pipeline.ifdef() ?? createSettings({ variables: {} });
  }

  textOf(name: string): string {
    return this.documents.textOf(name) ?? '';
  }

  /** Default: of the editor's text. */
  outlineOf(name: string, text = this.textOf(name)): Outline {
    return new Outline(text, this.settings);
  }

  /** The first variant that has the place, so that inactive code has completion too. Without a position, the file. */
  variantAt(name: string, position?: number): VariantLens | undefined {
    return this.variants.find((variant) => this.isLive(variant, name, position));
  }

  lensAt(name: string, position?: number): Lens {
    return this.variantAt(name, position) ?? this.written;
  }

  isLive(variant: VariantLens, name: string, position?: number): boolean {
    const { text, hidden } = variant.read(name);
    // At the end of a line, the cursor is still in that line's comment.
    const isHidden =
      position !== undefined &&
      hidden.some(
        ({ start, end }) =>
          start <= position && (position < end || (position === end && /^[\r\n]?$/.test(text.charAt(end)))),
      );
    return !isHidden && variant.has(name);
  }

  isMerged(name: string): boolean {
    return this.variants.some((variant) => variant.isMerged(name));
  }

  /** Whether some variant has it otherwise than it was written, or not at all. */
  differs(name: string): boolean {
    return this.variants.some((variant) => variant.read(name).hidden.length > 0 || !variant.has(name));
  }
}
