import type { View } from '../../../variants';
import type { Load } from '../journal';

/** The file that stands for a path that Turbopack or Sass has found by itself. It notes in `load` the rules that chose it. */
export function locate(view: View, place: string, issuer: string, load: Load): string | false {
  const route = view.pipeline.hasRoutes ? view.router.route(place, { request: '', issuer }) : undefined;
  if (!route) return place;
  const file = view.router.requireFile(route);
  const stack = view.layersOf(route.layer);
  // An import of the layer beneath replaces nothing.
  const isReplaced = file !== place && stack.at(-1) !== file && !stack.includes(issuer);
  const replacement = isReplaced
    ? { from: view.nameOf(stack.at(-1)!), to: file && view.nameOf(file) }
    : undefined;
  if (replacement || route.matched.length > 0)
    load.effects.push({ swaps: route.matched, overlays: [], replacement });
  return file;
}
