/*
 * Jest tells a resolver only the importer's folder, and does not show it the name of a built-in or a mapped module.
 * The few imports for which that matters are rewritten, once the user's transformer is done, to carry what is lacking.
 */
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { lazy } from '../../shared/libraries';
import {
  isPathRequest,
  resolveImport,
  routeImport,
  stemOf,
  swapTargetsOf,
  type Import as WrittenImport,
  type Routed,
  type View,
} from '../../variants';
import type { Project } from './types';

export interface Import {
  request: string;
  issuer: string;
  /** What `moduleNameMapper` makes of the request, to be tried in turn. */
  names: string[];
  isTagged?: boolean;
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
export function taggerFor(
  view: View,
  { mapper }: Project,
  issuer: string,
): (request: string) => string | undefined {
  const { pipeline, variant } = view;
  if (!pipeline.hasRoutes) return () => undefined;
  const other = anyFileIn(path.dirname(issuer));
  const standsIn =
    pipeline.overlays.standsIn(issuer) ||
    (variant.swaps ?? []).some(({ to }) => typeof to === 'function') ||
    swapTargetsOf(view).some((target) => view.layersOf(target).includes(issuer));
  const stems = lazy(() =>
    [
      pipeline.overlays.originalOf(issuer),
      ...(variant.swaps ?? []).flatMap(({ file }) => (typeof file === 'string' ? file : [])),
    ]
      .flatMap((file) => [file, path.dirname(file)])
      .map(stemIn),
  );

  return (request) => {
    const maySwap = pipeline.swaps.matchRequest(request).length > 0;
    if (!maySwap && !standsIn) return undefined;
    const mapped = mapName(request, mapper);
    const names = mapped ?? [request];
    const [own, usual] = [issuer, other].map((importer) =>
      guessRoute(view, { request, issuer: importer, names }),
    );
    const isNeeded =
      (maySwap && (mapped !== undefined || isBuiltin(request))) ||
      (own?.file ?? own?.answer) !== (usual?.file ?? usual?.answer) ||
      // Only Jest's resolver knows where a bare name leads, so its last part must tell.
      (standsIn &&
        names.some((name) => !isPathRequest(name) && !isBuiltin(name) && stems().includes(stemIn(name))));
    if (!isNeeded) return undefined;
    // In hex, so that no pattern of `moduleNameMapper` takes it for something else.
    return (
      PREFIX +
      Buffer.from(JSON.stringify({ request, issuer, names, isTagged: true } satisfies Import)).toString('hex')
    );
  };
}

/** A transformer cannot ask Jest's resolver. What ours does not find is known by its name. */
const guessRoute = (view: View, { request, issuer, names }: Import): Routed<string> | undefined =>
  routeImport(
    view,
    { request, issuer },
    {
      resolve(name, importer) {
        const file =
          name === request ? names.map((one) => resolveImport(view, one, importer)).find(Boolean) : undefined;
        return { answer: name, file };
      },
      watch: () => {},
    },
  );

/** Not a pattern, nor a path in a comment or a plain string. It parses the file. */
export const namesOneFile = (found: WrittenImport): boolean => (found.kind() ?? 'pattern') !== 'pattern';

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
