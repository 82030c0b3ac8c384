import { removeDeadText } from '../../loaders/ifdef/removeDeadText';
import { resolveDirectives } from '../../loaders/ifdef/resolveDirectives';
import { VariantError } from '../../shared/errors';
import { applyEdits } from '../../shared/text/edits';
import type { View } from '../../variants';

/**
 * Directives leave spaces, and in JSX a pair of braces, which are no part of what the code says.
 * A space between two words counts.
 */
const withoutRemains = (text: string): string =>
  text.replace(/\s+/g, ' ').replace(/\{ ?\}| (?![\w$])|(?<![\w$]) /g, '');

/** What a build makes of the text, or the error that stops it. */
function outcomeOf(text: string, view: View, file: string): string | VariantError {
  const listener = { warn: () => {}, onOutsideInfluence: () => {} };
  try {
    const { text: live, dead } = resolveDirectives(text, view.pipeline.ifdef(), listener, file);
    return withoutRemains(applyEdits(live, removeDeadText(text, dead, file)));
  } catch (error) {
    if (error instanceof VariantError) return error;
    throw error;
  }
}

/** Undefined if the variant makes the same of both texts. `file` is the path from the context. */
export function findChange(
  before: string,
  after: string,
  view: View,
  file: string,
): VariantError | undefined {
  const [was, is] = [outcomeOf(before, view, file), outcomeOf(after, view, file)];
  if (was instanceof VariantError)
    return is instanceof VariantError && is.reason === was.reason ? undefined : was;
  if (is === was) return undefined;
  return new VariantError(
    "Without the flag, this file would not give the variant the same text. Check the variant's variables and ifdef options, or take the flag out of this file by hand.",
  );
}
