/*
 * Jest tells a resolver only the importer's folder, and does not show it the name of a built-in or a mapped module.
 * The few imports for which that matters are rewritten, once the user's transformer is done, to carry what is lacking.
 */
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { stemOf } from '../../variants/files/disk';
import { hasRoutes } from '../../variants/imports/routeImport';
import { isPathRequest } from '../../variants/layers/folders';
import { swapTargetsOf } from '../../variants/view/standIns';
import type { View } from '../../variants/view';
import type { Project } from './types';

export interface Import {
  request: string;
  issuer: string;
  /** What `moduleNameMapper` makes of the request, to be tried in turn. */
  names: string[];
  isMarked?: boolean;
}

const PREFIX = 'variant-loaders-import-';

/** Stands for an importer of which only the folder is known. */
const anyFileIn = (folder: string): string => path.join(folder, '*');

/** What the resolver is asked for. */
export const readImport = (request: string, folder: string): Import =>
  request.startsWith(PREFIX)
    ? (JSON.parse(Buffer.from(request.slice(PREFIX.length), 'hex').toString()) as Import)
    : { request, issuer: anyFileIn(folder), names: [request] };

/** For the imports of one file: the name to write instead, if one is needed. */
export function markerFor(
  view: View,
  { mapper }: Project,
  issuer: string,
): (request: string) => string | undefined {
  if (!hasRoutes(view)) return () => undefined;
  const { router, pipeline, variant } = view;
  const other = anyFileIn(path.dirname(issuer));
  const standsIn =
    pipeline.overlays.layerOf(issuer) !== undefined ||
    (variant.swaps ?? []).some(({ to }) => typeof to === 'function') ||
    swapTargetsOf(view).some((target) => router.layersOf(target).includes(issuer));
  const originals = [
    pipeline.overlays.originalOf(issuer),
    ...(variant.swaps ?? []).flatMap(({ file }) => (typeof file === 'string' ? file : [])),
  ];
  const stems = originals.flatMap((file) => [file, path.dirname(file)]).map(stemIn);
  // Only Jest's resolver knows where a bare name leads, so its last part must tell.
  const dependsOnIssuer = (name: string): boolean =>
    isPathRequest(name)
      ? router.routeImport(name, issuer)?.file !== router.routeImport(name, other)?.file
      : !isBuiltin(name) && stems.includes(stemIn(name));

  return (request) => {
    const mapped = mapName(request, mapper);
    const names = mapped ?? [request];
    const [own, usual] = [issuer, other].map((file) => router.swapRequest(request, file)?.to);
    const isHidden = own !== undefined && (mapped !== undefined || isBuiltin(request));
    if (!isHidden && own === usual && !(standsIn && names.some(dependsOnIssuer))) return undefined;
    // In hex, so that no pattern of `moduleNameMapper` takes it for something else.
    return (
      PREFIX +
      Buffer.from(JSON.stringify({ request, issuer, names, isMarked: true } satisfies Import)).toString('hex')
    );
  };
}

/** The last part of an import or a path, without its extension. */
export const stemIn = (name: string): string => stemOf(path.basename(name).replace(/^#/, ''));

function mapName(request: string, mapper: Project['mapper']): string[] | undefined {
  for (const [pattern, targets] of mapper) {
    const match = new RegExp(pattern).exec(request);
    if (match)
      return targets.map((target) => target.replace(/\$(\d+)/g, (_, index) => match[Number(index)] ?? ''));
  }
  return undefined;
}
