import path from 'node:path';
import { isWithin, toSlashes } from '../../shared/files/paths';
import { listPublicFiles } from '../../variants';
import type { Adapter } from './adapter';
import { announcePublicFile, forgetUrls, replaceDevPlugins } from './internals';
import { coversPackage, warnOfOldOptimizer } from './optimizer';
import { servePublicFiles } from './publicFiles';
import type { Vite } from './types';

export function configureDevServer(adapter: Adapter, server: Vite.ViteDevServer): void {
  const { build, config } = adapter;
  config.server.fs.allow.push(...build.overlayFolders.map((folder) => toSlashes(folder)));
  replaceDevPlugins(server, (plugin) => adapter.audit.hooks.wrap(plugin));
  if (!process.env.VITEST) warnOfOldOptimizer(build.view, config);
  watchOverlays(adapter, server);
  if (!config.publicDir) return;
  servePublicFiles(build, server);
  if (build.view.pipeline.overlays.isEmpty) return;
  for (const { name } of listPublicFiles(build.view, config.publicDir)) {
    const file = path.join(config.publicDir, name);
    if (!build.view.disk.isFile(file)) announcePublicFile(server, file);
  }
}

/** Keeps the server right when an overlay gains or loses a file. Edits of modules are hot updates as usual. */
function watchOverlays(adapter: Adapter, server: Vite.ViteDevServer): void {
  const { build, config } = adapter;
  const { overlays } = build.view.pipeline;
  const environments = Object.values(server.environments);
  const reload = (): void => environments.forEach(({ hot }) => hot.send({ type: 'full-reload' }));
  const isPublic = (file: string): boolean =>
    config.publicDir !== '' && isWithin(path.resolve(config.publicDir), file);

  function onComeOrGo(file: string): void {
    const before = build.view.router.layersOf(file);
    build.refresh();
    if (!overlays.standsIn(file)) return;
    const files = [file, ...before, ...build.view.router.layersOf(file)].map((one) => toSlashes(one));
    const modules = environments.flatMap(({ moduleGraph }) =>
      files.flatMap((one) => [...(moduleGraph.getModulesByFile(one) ?? [])]),
    );
    for (const { moduleGraph } of environments) {
      moduleGraph.invalidateAll();
      forgetUrls(moduleGraph);
    }
    if (isPublic(overlays.originalOf(file))) announcePublicFile(server, overlays.originalOf(file));
    if (!adapter.isTesting) return reload();
    // Vitest runs the tests that import a changed file.
    const importers = modules.flatMap((module) => [...module.importers].flatMap((one) => one.file ?? []));
    for (const importer of new Set(importers)) server.watcher.emit('change', importer);
  }

  server.watcher.add(build.overlayFolders);
  server.watcher.on('all', (event, changed) => {
    const file = path.normalize(changed);
    if (event.endsWith('Dir')) return;
    // Such a file is part of a bundled dependency, which Vite makes again only as it starts.
    if (!adapter.isTesting && coversPackage(build.view, file)) return void server.restart();
    if (event !== 'change') return onComeOrGo(file);
    // Vite takes no note of what a JSON module is made of.
    const [top = file] = build.view.pipeline.merges.has(file) ? build.view.layersOf(file) : [];
    if (top !== file) server.watcher.emit('change', top);
    // These are no modules, and Vite knows them only by their originals' paths.
    if (overlays.standsIn(file) && (isPublic(overlays.originalOf(file)) || file.endsWith('.html'))) reload();
  });
}
