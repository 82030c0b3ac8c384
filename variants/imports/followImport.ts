import { beneath } from '../layers/layers';
import type { View } from '../view';
import type { Import } from './findImports';
import { resolveImport } from './resolver';
import { routeImport, type Resolved } from './routeImport';

/** Where an import leads in a variant. */
export interface Followed {
  /** `false` for an empty module. Undefined for a swap's target that is no file, which `packageName` then names. */
  file: string | false | undefined;
  packageName?: string;
  /** The layer that the request itself names, before any swap. */
  layer?: string;
  /** A `request` swap took it. */
  isSwappedByRequest: boolean;
}

/** The hosts' routing rule, for a reader with no bundler to ask. Undefined if no layer has the file, and no swap takes it. */
export function followImport(
  view: View,
  { request, isStyle }: Pick<Import, 'request' | 'isStyle'>,
  issuer: string,
): Followed | undefined {
  const found = resolveImport(view, request, issuer, isStyle);
  const resolve = (asked: string): Resolved<string | undefined> | undefined => {
    // A swap's target may be a package, an alias or an external, so it keeps its name.
    if (asked !== request) return { answer: asked, file: undefined };
    return found === undefined ? undefined : { answer: undefined, file: found };
  };
  const stack = found === undefined ? [] : view.layersOf(found);
  const layer = beneath(stack, issuer) ?? stack[0];
  // A broken link fails a build here. These readers name it where they meet the file.
  const routed =
    layer && view.layers.obstacleAt(layer)
      ? undefined
      : routeImport(view, { request, issuer }, { isStyle, resolve });
  if (!routed) return layer === undefined ? undefined : { file: layer, layer, isSwappedByRequest: false };
  const isSwappedByRequest = view.router.swapRequest(request, issuer) !== undefined;
  return { file: routed.file, packageName: routed.answer, layer, isSwappedByRequest };
}
