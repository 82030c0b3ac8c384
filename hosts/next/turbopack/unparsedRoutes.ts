// Turbopack parses a route for its settings before any loader has run, and its error does not say so.
import { VariantError } from '../../../shared/errors';
import { decodeLeniently } from '../../../shared/text/encoding';
import { parseScript } from '../../../shared/text/parseScript';
import { createLocator } from '../../../shared/text/position';
import type { View } from '../../../variants/view';
import { MOVE_BRANCHES } from '../routes';

/** A type that is declared twice, which Turbopack lets pass. */
const TYPE_BEFORE = /\b(?:type|interface|enum)\s+$|\bimport\s+type\b[^'"]*$/;

/** Routes that parse as the variant has them, and not as they are written. */
export function findUnparsedRoutes(view: View, routes: string[]): VariantError[] {
  return routes.flatMap((file) => {
    const found = view.disk.isFile(file) && view.locate(file);
    if (!found) return [];
    const written = decodeLeniently(view.disk.read(file));
    const kept = decodeLeniently(view.observe({ warning: () => {} }, () => view.read(file)));
    const offset = written === kept ? undefined : firstMistakeIn(written, file);
    if (offset === undefined || firstMistakeIn(kept, found) !== undefined) return [];
    return new VariantError(
      'Turbopack parses a route as it is on disk, where these branches do not parse together. ' +
        `${MOVE_BRANCHES} Or run Next.js with --webpack.`,
      createLocator(written)(offset),
    ).inFile(view.nameOf(file));
  });
}

function firstMistakeIn(code: string, file: string): number | undefined {
  try {
    const offsets = (parseScript(code, file).errors ?? []).map(({ pos }) => pos);
    return offsets.find((offset) => !TYPE_BEFORE.test(code.slice(0, offset)));
  } catch (error) {
    return (error as { pos?: number }).pos;
  }
}
