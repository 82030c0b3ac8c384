import path from 'node:path';
import { isWithin, toSlashes } from '../../shared/files/paths';
import type { VariantBuild } from '../../variants/build';
import type { Config, Server } from './types';

/** Keeps a dev server right when an overlay gains or loses a file. Edits of modules are hot updates as usual. */
export function watchOverlays(
  session: VariantBuild,
  server: Server,
  config: Config,
  isTesting: () => boolean,
): void {
  const environments = (): Server['environments'][string][] => Object.values(server.environments);
  const isInOverlay = (file: string): boolean => session.view.pipeline.overlays.layerOf(file) !== undefined;
  const reload = (): void => environments().forEach(({ hot }) => hot.send({ type: 'full-reload' }));

  function onComeOrGo(file: string): void {
    const before = session.view.router.layersOf(file);
    session.refresh();
    if (!isInOverlay(file)) return;
    const files = [file, ...before, ...session.view.router.layersOf(file)].map((one) => toSlashes(one));
    const modules = environments().flatMap(({ moduleGraph }) =>
      files.flatMap((one) => [...(moduleGraph.getModulesByFile(one) ?? [])]),
    );
    for (const { moduleGraph } of environments()) {
      moduleGraph.invalidateAll();
      // It remembers which module each URL led to, and has no method to forget that.
      moduleGraph._unresolvedUrlToModuleMap?.clear();
    }
    if (!isTesting()) return reload();
    // Vitest runs the tests that import a changed file.
    const importers = new Set(
      modules.flatMap((module) => [...module.importers].flatMap((one) => one.file ?? [])),
    );
    for (const importer of importers) server.watcher.emit('change', importer);
  }

  server.watcher.add(session.overlayFolders);
  server.watcher.on('add', (file) => onComeOrGo(path.normalize(file)));
  server.watcher.on('unlink', (file) => onComeOrGo(path.normalize(file)));
  // These are no modules, and Vite knows them only by their originals' paths.
  server.watcher.on('change', (changed) => {
    const file = path.normalize(changed);
    const original = session.view.pipeline.overlays.originalOf(file);
    const isPublic = config.publicDir !== '' && isWithin(path.resolve(config.publicDir), original);
    if (isInOverlay(file) && (isPublic || file.endsWith('.html'))) reload();
  });
}
