import { toSlashes } from '../../shared/files/paths';
import { escapeRegExp } from '../../shared/text/escape';
import { routedRequests, type View } from '../../variants';
import type { Rolldown } from '../rollup/types';

type Filter = Extract<
  Extract<Rolldown.Plugin['resolveId'], { handler: unknown }>['filter'],
  unknown[]
>[number];

/** Rolldown's filter for `resolveId`, good until a file comes or goes. Undefined if any import may be routed. */
export function routeFilter(view: View): Filter[] | undefined {
  const requests = routedRequests(view);
  if (requests === undefined) return undefined;
  const folders = view.pipeline.overlays.layers.map(({ to }) => `^${escapeRegExp(toSlashes(to))}/`);
  const include = (kind: 'id' | 'importerId', source: string): Filter => ({
    kind: 'include',
    expr: { kind, pattern: new RegExp(source, 'i'), params: { cleanUrl: false } },
  });
  return [include('id', requests), ...folders.map((folder) => include('importerId', folder))];
}
