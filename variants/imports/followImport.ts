import { isPathRequest } from '../layers/folders';
import type { View } from '../view';
import type { Import } from './findImports';
import { resolveImport } from './resolver';

/** Where an import leads in a variant. */
export interface Followed {
  /** `false` for an empty module. Undefined for a package's main file, which `packageName` then names. */
  file: string | false | undefined;
  packageName?: string;
  /** The layer that the request itself names, before any swap. */
  layer?: string;
  /** A `request` swap took it. */
  isSwappedByRequest: boolean;
}

/** For a reader with no bundler to ask. Undefined if the import names no file of any layer, and no swap takes it. */
export function followImport(
  view: View,
  { request, isStyle }: Pick<Import, 'request' | 'isStyle'>,
  issuer: string,
): Followed | undefined {
  const { router } = view;
  const found = resolveImport(view, request, issuer, isStyle);
  const own = found === undefined ? undefined : router.route(found, { request, issuer });
  const choice = router.swapRequest(request, issuer);
  if (!choice)
    return own && { file: own.file, packageName: own.swap?.to, layer: own.layer, isSwappedByRequest: false };

  const swapped = { layer: own?.layer, isSwappedByRequest: true };
  if (choice.to === false) return { ...swapped, file: false };
  const target = router.findTarget(choice.to);
  if (!target)
    return isPathRequest(choice.to) ? undefined : { ...swapped, file: undefined, packageName: choice.to };
  const route = router.route(target, { request, issuer })!;
  return { ...swapped, file: route.file, packageName: route.swap?.to };
}
