import type { View } from '../view';
import type { Import } from './findImports';
import type { Followed } from './followImport';

export const IMPORT_REMEDY = 'Put the import behind a directive, or swap the file.';

/** What to say of an import that leads to a forbidden file. One that is only of types fails no build. */
export function findForbiddenImport(
  view: View,
  candidate: Import,
  route: Followed | undefined,
): { message: string; isTypeOnly: boolean } | undefined {
  const module = route?.file;
  const kind = module && view.forbids(module) && candidate.kind();
  if (!module || (kind !== 'value' && kind !== 'type')) return undefined;
  const content = view.contentOf(module);
  const suffix = view.pipeline.overlays.suffixes.foreignSuffixOf(content);
  const name = `${view.nameOf(content)}, which is ${suffix ? `only for variants with the suffix ${suffix}` : 'forbidden'}`;
  const remedy = suffix
    ? 'Import it without the suffix, or put the import behind a directive.'
    : IMPORT_REMEDY;
  const fact =
    kind === 'value'
      ? `This imports ${name}.`
      : `This imports types, or nothing that is used, from ${name}. A build passes, but not a type check or an export.`;
  return { message: `${fact} ${remedy}`, isTypeOnly: kind === 'type' };
}
