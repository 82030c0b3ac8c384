import path from 'node:path';
import { decodeLeniently } from '../../shared/text/encoding';
import { listFiles } from '../files/listFiles';
import type { View } from '../view';
import { hasRoutes } from './routeRequest';

const RELATIVE_PATH = /(?<=['"])\.\.?\/[^'"\n]*(?=['"])/g;

/** The project's files that the variant never runs, which a test runner must neither take for tests nor count as uncovered. */
export function listAbsentFiles(view: View): string[] {
  if (!hasRoutes(view) && !view.variant.forbid?.files?.length) return [];
  return listFiles(view.root).filter((file) => view.forbids(file) || isOutOfReach(file, view));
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
