import type { View } from '../view';
import type { Import } from './findImports';
import type { Followed } from './followImport';

const REMEDY = 'Put the import behind a directive, or swap the file.';

/** What to say of an import that leads to a forbidden file. One that is only of types fails no build. */
export function findForbiddenImport(
  view: View,
  candidate: Import,
  route: Followed | undefined,
): { message: string; isTypeOnly: boolean } | undefined {
  const module = route?.file;
  const kind = module && view.forbids(module) && candidate.kind();
  if (!module || (kind !== 'value' && kind !== 'type')) return undefined;
  const name = view.nameOf(view.contentOf(module));
  const fact =
    kind === 'value'
      ? `This imports ${name}, which is forbidden.`
      : `This imports types, or nothing that is used, from ${name}, which is forbidden. A build passes, but not a type check or an export.`;
  return { message: `${fact} ${REMEDY}`, isTypeOnly: kind === 'type' };
}
