import path from 'node:path';
import { locateFolder } from '../../plugins/module-swap/folders';
import { splitRequest } from '../../plugins/module-swap/requests';
import type { SwapTarget } from '../../plugins/module-swap/schema';
import { isStylesheet } from '../../shared/languageOf';
import type { View } from '../project/view';
import { findFile } from './findFile';

/** The file that a relative import gets through the variant's overlays. */
export function resolveImport(view: View, importer: string, request: string): string | undefined {
  const from = (file: string): string | undefined =>
    findFile(path.resolve(path.dirname(file), request), isStylesheet(importer), view.has);
  const original = view.pipeline.overlays.originalOf(importer);
  const found = from(importer) ?? (original === importer ? undefined : from(original));
  const layers = found === undefined ? [] : view.layersOf(found);
  // A file that imports its own path gets the layer beneath.
  return layers[layers.indexOf(importer) + 1] ?? layers[0];
}

/** What a swap puts in the place of an import, as the config writes it. */
export function swapFor(view: View, file: string, request = '', issuer = ''): SwapTarget | undefined {
  if (!view.variant.swaps) return undefined;
  const byRequest = request === '' ? [] : view.swaps.matchRequest(request);
  const targets = [
    ...byRequest.map((rule) => rule.targetFor({ request, issuer })),
    ...view
      .layersOf(file)
      .flatMap((layer) =>
        view.swaps.matchFile(layer).map((rule) => rule.targetFor({ file: layer, request, issuer })),
      ),
  ];
  const target = targets.find((candidate) => candidate !== undefined);
  // A replacement that imports the file it replaces gets the original.
  const replacement = target && fileOfTarget(view, target);
  return replacement === issuer || replacement === file ? undefined : target;
}

/** Undefined for a package's main file, which takes a resolver to find. */
export function fileOfTarget(view: View, target: string): string | undefined {
  const { name } = splitRequest(target);
  const found = findFile(path.resolve(view.root, name), false, view.has) ?? locateFolder(name, view.root);
  return view.layersOf(found)[0];
}
