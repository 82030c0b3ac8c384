import { isWithin } from '../../shared/files/paths';
import { catalogOf } from '../config/catalog';
import type { VariantsConfig } from '../config/schema';
import { listFiles } from '../files/listFiles';
import { locateFolder } from '../layers/folders';
import type { View } from '../view';
import { importsFile } from '../imports/importsFile';
import { hasRoutes } from '../imports/routeImport';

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
  return !route.file || !importsFile(view, route.file, file);
}
