import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { decodeLeniently } from '../../shared/text/encoding';
import { catalogOf } from '../config/catalog';
import type { VariantsConfig } from '../config/schema';
import { listFiles } from '../files/listFiles';
import { locateFolder } from '../layers/folders';
import type { View } from '../view';
import { hasRoutes } from '../imports/routeImport';

const RELATIVE_PATH = /(?<=['"])\.\.?\/[^'"\n]*(?=['"])/g;

/**
 * The project's files that the variant never runs, which a test runner must neither take for tests nor count as uncovered.
 * With the config, those include the overlays of its other variants.
 */
export function listAbsentFiles(view: View, config?: VariantsConfig): string[] {
  const others = config ? otherOverlays(view, config) : [];
  if (!hasRoutes(view) && !view.pipeline.mayForbid && others.length === 0) return [];
  const isOthers = (file: string): boolean =>
    others.some(
      (folder) =>
        isWithin(folder, file) &&
        !ownFolders(view).some((own) => isWithin(folder, own) && isWithin(own, file)),
    );
  return listFiles(view.root).filter(
    (file) => isOthers(file) || view.forbids(file) || isOutOfReach(file, view),
  );
}

const ownFolders = ({ pipeline }: View): string[] =>
  pipeline.overlays.layers.flatMap(({ from, to }) => [from, to]);

function otherOverlays(view: View, config: VariantsConfig): string[] {
  const folders = catalogOf(config).entries.flatMap(({ settings: { overlays = [] } }) =>
    overlays.map(({ to }) => locateFolder(to, view.root, view.pipeline.links)),
  );
  return [...new Set(folders)];
}

function isOutOfReach(file: string, view: View): boolean {
  const route = view.router.route(file, { request: '', issuer: '' });
  if (!route || route.file === file) return false;
  // What stands in for a file may import it, directly or through the layers between.
  const reached = new Set(route.file ? [route.file] : []);
  const stack = view.router.layersOf(file);
  for (const importer of reached) {
    for (const [request] of decodeLeniently(view.disk.read(importer)).matchAll(RELATIVE_PATH)) {
      const target = view.router.routeImport(request, importer)?.file;
      if (target && stack.includes(path.normalize(target))) reached.add(target);
    }
  }
  return !reached.has(file);
}
