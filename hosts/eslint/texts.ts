// The distinct texts that the variants make of a file.
import { mayHoldDirectives } from '../../loaders/ifdef/mayHoldDirectives';
import { isStructural } from '../../loaders/ifdef/directive';
import { readDirectives } from '../../loaders/ifdef/readDirectives';
import { resolveDirectives } from '../../loaders/ifdef/resolveDirectives';
import type { Settings } from '../../loaders/ifdef/settings';
import { VariantError } from '../../shared/errors';
import { getOrCreate } from '../../shared/objects';
import type { Range } from '../../shared/text/edits';
import type { View } from '../../variants';

export interface VariantText {
  /** As long as the source, with every character that stays in its place. */
  text: string;
  /** Directives, dead branches and `uncomment` prefixes. */
  blanked: Range[];
  views: View[];
}

export interface Texts {
  texts: VariantText[];
  /** Where the directives give no text. */
  errors: { error: VariantError; view: View }[];
}

const syntaxKeys = new WeakMap<View, string>();

/** One for all variants that spell directives alike. */
export function syntaxesOf(views: View[]): Settings[] {
  const keyOf = (view: View): string =>
    getOrCreate(syntaxKeys, view, () => JSON.stringify(view.variant.ifdef ?? {}));
  return Array.from(new Map(views.map((view) => [keyOf(view), view])).values(), (view) =>
    view.pipeline.ifdef(),
  );
}

/** Spares most files a pass for each variant. */
export const hasDirectives = (source: string, syntaxes: Settings[]): boolean =>
  syntaxes.some((settings) => {
    if (!mayHoldDirectives(source, settings)) return false;
    if (settings.uncomment && source.search(settings.uncomment) !== -1) return true;
    return readDirectives(source, settings)?.directives.some(isStructural) ?? true;
  });

export function textsOf(source: string, views: View[], file: string): Texts {
  const texts = new Map<string, VariantText>();
  const errors: Texts['errors'] = [];
  for (const view of views) {
    try {
      const { text, blanked } = resolve(source, view, file);
      getOrCreate(texts, text, () => ({ text, blanked, views: [] })).views.push(view);
    } catch (error) {
      if (!(error instanceof VariantError)) throw error;
      errors.push({ error, view });
    }
  }
  return { texts: [...texts.values()], errors };
}

/** `check` gives the warnings. */
function resolve(source: string, view: View, file: string): Omit<VariantText, 'views'> {
  if (!view.pipeline.usesFor(file).some(({ name }) => name === 'ifdef')) return { text: source, blanked: [] };
  const settings = view.pipeline.ifdef();
  const listener = { warn: () => {}, onOutsideInfluence: () => {} };
  const { text, dead } = resolveDirectives(source, settings, listener, view.nameOf(file));
  const prefixes = Array.from(settings.uncomment ? source.matchAll(settings.uncomment) : [], (match) => ({
    start: match.index,
    end: match.index + match[0].length,
  }));
  return { text, blanked: [...dead, ...prefixes] };
}

export const overlaps = (a: Range, b: Range): boolean => a.start < b.end && b.start < a.end;

/** Whether all of the range is live. An empty range is, at the edge of blanked text. */
export const isLive = (range: Range, { blanked }: VariantText): boolean =>
  !blanked.some((one) => overlaps(one, range));
