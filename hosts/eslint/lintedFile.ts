import type { Settings } from '../../loaders/ifdef/settings';
import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import type { Range } from '../../shared/text/edits';
import { describeVariants, findForbiddenImport, findImports, followImport, type View } from '../../variants';
import { hasDirectives, syntaxesOf, textsOf, type Texts, type VariantText } from './texts';
import { isBuilt, type VariantSet } from './variantSet';

export interface ForbiddenImport extends Range {
  message: string;
  isTypeOnly: boolean;
  views: View[];
}

/** One file, from the time its texts are handed to ESLint until their messages are back. */
export class LintedFile {
  /** The path as the views know it. */
  readonly path: string;
  /** What ESLint gets. */
  readonly texts: VariantText[];
  /** What only variants that were not named have. */
  readonly otherTexts: VariantText[];
  readonly errors: Texts['errors'];
  /** Some variant has no text, so what a fix would do to it is unknown. */
  readonly isIncomplete: boolean;
  /** The variants that have the file. */
  readonly owners: View[];
  /** Their ways to spell directives. */
  readonly syntaxes: Settings[];
  /** Those of them that are linted. */
  readonly views: View[];
  /** Set by a rule, if a parser remembers the text that it saw last. */
  restore?: () => void;
  readonly forbiddenImports = lazy(() => this.findForbiddenImports());
  private readonly builders: View[];

  /** `source` has no byte order mark. */
  constructor(
    readonly source: string,
    file: string,
    private readonly variants: VariantSet,
  ) {
    const { named, views: all } = variants;
    const path = (this.path = all[0]!.absolute(file));
    const candidates = variants.candidatesFor(path);
    this.builders = candidates.filter((view) => isBuilt(path, view));
    // A file that no variant builds is still the project's.
    const owners = (this.owners = [this.builders, candidates, all].find((views) => views.length > 0)!);
    this.syntaxes = syntaxesOf(owners);
    const { texts, errors } = hasDirectives(source, this.syntaxes)
      ? textsOf(source, owners, path)
      : { texts: [{ text: source, blanked: [], views: owners }], errors: [] };

    this.views = owners.filter((view) => !named || view === named);
    const narrowed = texts.map((text) => ({
      ...text,
      views: text.views.filter((view) => this.views.includes(view)),
    }));
    this.texts = narrowed.filter(({ views }) => views.length > 0);
    this.otherTexts = narrowed.filter(({ views }) => views.length === 0);
    this.isIncomplete = errors.length > 0;
    this.errors = errors.filter(({ view }) => this.views.includes(view));
  }

  /** What follows a message that not all of the file's variants have. */
  label(views: View[]): string {
    const chosen = new Set(views);
    if (chosen.size === this.views.length) return '';
    const names = this.views.filter((view) => chosen.has(view)).map(({ name }) => name);
    return ` [${describeVariants(views[0]!.pipeline.catalog, names)}]`;
  }

  private findForbiddenImports(): ForbiddenImport[] {
    const found = new Map<string, ForbiddenImport>();
    for (const { text, views } of this.texts) {
      const strict = views.filter(
        (view) => view.pipeline.mayForbid && view.pipeline.covers(this.path) && this.builders.includes(view),
      );
      for (const one of strict.length > 0 ? findImports(text, this.path) : []) {
        for (const view of strict) {
          const fault = findForbiddenImport(view, one, followImport(view, one, this.path));
          if (!fault || this.variants.isOthersReplacement(this.path, view)) continue;
          const create = (): ForbiddenImport => ({ ...fault, start: one.start, end: one.end, views: [] });
          getOrCreate(found, one.start + fault.message, create).views.push(view);
        }
      }
    }
    return [...found.values()];
  }
}
