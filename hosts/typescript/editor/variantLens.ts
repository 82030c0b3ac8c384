import type TS from 'typescript';
import { mayHoldDirectives } from '../../../loaders/ifdef/mayHoldDirectives';
import { resolveDirectives } from '../../../loaders/ifdef/resolveDirectives';
import { VariantError } from '../../../shared/errors';
import { lazy } from '../../../shared/libraries';
import { getOrCreate } from '../../../shared/objects';
import type { Source } from '../../../shared/steps/job';
import { withLayers } from '../compiler/compilerApi';
import { Imports } from '../compiler/imports';
import { DECLARATION_FILE } from '../compiler/fileSystem';
import type { Documents } from './documents';
import { unchanged, type Lens, type ResolvedText, type Texts } from './lens';
import { merge } from './ranges';
import { createService, type Contents } from './service';
import type { VariantFiles } from './variantFiles';

/** A file's text in the build. Strings move its columns. */
export interface Built {
  text: string;
  failure?: VariantError;
}

const MOVES_TEXT = ['string-replace', 'filename-injector'];

export class VariantLens implements Lens {
  readonly name: string;
  readonly imports: Imports;
  private readonly readings = new Map<string, { written: string; reading: ResolvedText; built?: Built }>();
  private readonly pointers = new Map<string, string | false>();
  private readonly inPlace = lazy(() => this.draft(new Map()));
  private readonly asBuilt = lazy(() => this.serve((name) => this.build(name).text));

  constructor(
    private readonly documents: Documents,
    readonly files: VariantFiles,
  ) {
    this.name = files.view.name;
    this.imports = new Imports(
      files.fileSystem,
      referencedBy(documents.program.getResolvedProjectReferences()),
    );
  }

  /** Its places are the editor's. */
  get service(): TS.LanguageService {
    return this.inPlace();
  }

  /** For errors, which a string's value can cause or cure. */
  get builtService(): TS.LanguageService {
    const moves = this.files.view.pipeline.uses.some(({ name }) => MOVES_TEXT.includes(name));
    return moves ? this.asBuilt() : this.service;
  }

  has(name: string): boolean {
    const { files } = this;
    if (files.roots.has(name)) return true;
    if (!files.fileSystem.isChecked(files.moduleOf(name)) || files.standInFor(name) !== name) return false;
    return this.pointerIn(name) === undefined && this.service.getProgram()!.getSourceFile(name) !== undefined;
  }

  read(name: string, text?: string): ResolvedText {
    return text === undefined ? this.entryOf(name).reading : this.resolve(name, text);
  }

  build(name: string): Built {
    const entry = this.entryOf(name);
    const { text, failure } = entry.reading;
    try {
      return (entry.built ??= failure
        ? entry.reading
        : { text: this.inject(name, false).content.toString() });
    } catch (error) {
      if (!(error instanceof VariantError)) throw error;
      return (entry.built = { text, failure: error });
    }
  }

  /** Runs the steps that follow the directives. */
  inject(name: string, sourceMap: boolean): Source {
    const { view } = this.files;
    return view.run(view.absolute(this.files.moduleOf(name)), {
      source: { content: this.read(name).text, origin: view.absolute(name) },
      job: { sourceMap, warn: () => {} },
      adapt: (step, loader) => (MOVES_TEXT.includes(loader) ? step : undefined),
    });
  }

  draft(texts: Texts, options?: TS.CompilerOptions): TS.LanguageService {
    const drafts = new Map<string, string>();
    return this.serve(
      (name) =>
        texts.has(name)
          ? getOrCreate(drafts, name, () => this.resolve(name, texts.get(name)!).text)
          : this.read(name).text,
      { added: this.documents.missingOf(texts.keys()), options },
    );
  }

  private serve(textOf: (name: string) => string, rest: Partial<Contents> = {}): TS.LanguageService {
    const { documents, files } = this;
    const exists = (name: string): boolean =>
      rest.added?.includes(name) || documents.textOf(name) !== undefined;
    return createService(documents, {
      ...rest,
      roots: [...files.roots],
      textOf: (name) =>
        exists(name) ? (this.pointerIn(name) ?? this.mergedText(name) ?? textOf(name)) : undefined,
      layered: (host) => withLayers(host, files.fileSystem),
      route: (request, importer, ...others) => {
        const target = this.imports.route(request, files.moduleOf(importer), ...others);
        return (
          target && files.standInFor(documents.program.getSourceFile(target) ? target : files.nameOf(target))
        );
      },
    });
  }

  /** The file is the top layer of merged JSON, so a service's places in it are not the editor's. */
  isMerged(name: string): boolean {
    const { view } = this.files;
    const file = view.absolute(this.files.moduleOf(name));
    return view.pipeline.merges.has(file) && view.partsOf(file).length > 1;
  }

  /** The layers beneath are as they were last saved. After a mistake in one, the file stands alone. */
  private mergedText(name: string): string | undefined {
    if (!this.isMerged(name)) return undefined;
    try {
      return this.inject(name, false).content.toString();
    } catch (error) {
      if (error instanceof VariantError) return undefined;
      throw error;
    }
  }

  /** What leads from covered global declarations to those that cover them. */
  private pointerIn(name: string): string | undefined {
    const { fileSystem, view } = this.files;
    const pointer = getOrCreate(this.pointers, name, () => {
      const mayPoint = DECLARATION_FILE.test(name) && view.pipeline.mayBeReplaced(view.absolute(name));
      const text = mayPoint ? fileSystem.textOf(name) : undefined;
      return text !== undefined && text !== fileSystem.read(name)?.text && text;
    });
    return pointer || undefined;
  }

  private entryOf(name: string): { reading: ResolvedText; built?: Built } {
    const written = this.documents.textOf(name) ?? '';
    if (this.readings.get(name)?.written !== written)
      this.readings.set(name, { written, reading: this.resolve(name, written) });
    return this.readings.get(name)!;
  }

  private resolve(name: string, written: string): ResolvedText {
    const { view } = this.files;
    const file = view.absolute(this.files.moduleOf(name));
    const settings = view.pipeline.ifdef();
    if (!view.pipeline.covers(file) || !mayHoldDirectives(written, settings)) return unchanged(written);
    const warnings: VariantError[] = [];
    const listener = {
      warn: (warning: VariantError) => warnings.push(warning),
      onOutsideInfluence: () => {},
    };
    try {
      const { text, dead } = resolveDirectives(written, settings, listener, view.nameOf(file));
      const prefixes = [...(settings.uncomment ? written.matchAll(settings.uncomment) : [])].map(
        ({ 0: prefix, index }) => ({ start: index, end: index + prefix.length }),
      );
      return { text, hidden: merge([...dead, ...prefixes]), warnings };
    } catch (error) {
      if (!(error instanceof VariantError)) throw error;
      return { ...unchanged(written), warnings, failure: error };
    }
  }
}

type Reference = TS.ResolvedProjectReference | undefined;

function referencedBy(references: readonly Reference[] = []): ConstructorParameters<typeof Imports>[1] {
  const all = new Set(references);
  for (const reference of all) for (const next of reference?.references ?? []) all.add(next);
  return [...all].flatMap((one) => (one ? { ...one.commandLine, tsconfig: one.sourceFile.fileName } : []));
}
