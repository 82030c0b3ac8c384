// Swaps and overlays, for a host whose resolver a plugin can ask.
import fs from 'node:fs';
import path from 'node:path';
import { digestOf } from '../../shared/files/fingerprint';
import { getOrCreate } from '../../shared/objects';
import { stemOf, unlessAbsent } from '../files/disk';
import { findFile, SCRIPT_ENDINGS } from '../layers/findFile';
import { isPathRequest } from '../layers/folders';
import { chooseSwap, type Choice } from '../layers/followSwaps';
import type { Naming, Spelling } from '../layers/otherNames';
import type { RequestDetails } from '../layers/schema';
import { missingTarget } from '../layers/swaps';
import type { View } from '../view';
import type { Session } from './session';

/** The host's own answer, with no variant applied. `file` is undefined for an external or a virtual module. */
export interface Resolved<Answer> {
  answer: Answer;
  file: string | undefined;
}

export type Resolve<Answer> = (request: string, issuer: string) => Promise<Resolved<Answer> | undefined>;

/** An answer of the host's that stands, or another file; `false` is an empty module. */
export type Routed<Answer> = Resolved<Answer> | { answer?: undefined; file: string | false };

/** `request` has no query. Undefined leaves the import to the host. */
export async function routeRequest<Answer>(
  session: Session,
  details: RequestDetails,
  resolve: Resolve<Answer>,
): Promise<Routed<Answer> | undefined> {
  const { view, ledger } = session;
  const { request, issuer } = details;
  const findTarget = async (swap: Choice & { to: string }): Promise<Routed<Answer>> => {
    const file = view.router.findTarget(swap.to);
    const found = file ? { file } : await resolve(swap.to, path.join(view.root, 'index.js'));
    if (!found) throw missingTarget(swap, view.root, view.disk);
    return found;
  };
  const follow = async (found: Routed<Answer>, spelling?: Spelling): Promise<Routed<Answer>> => {
    const route = found.file ? view.router.route(found.file, details, spelling) : undefined;
    if (!route) return found;
    const reached = route.swap ? await findTarget(route.swap) : { file: realPathOf(route.file!, view) };
    const layer = view.pipeline.overlays.layerOf(route.layer);
    ledger.add({ swaps: route.matched, overlays: layer ? [layer.index] : [] });
    if (reached.file === found.file) return found;
    // An import of the layer beneath replaces nothing.
    if (!view.router.layersOf(found.file as string).includes(issuer))
      record(view.nameOf(found.file as string), reached, route.swap?.to);
    return reached;
  };
  const record = (from: string, { file }: Routed<Answer>, written = ''): void =>
    ledger.add({
      swaps: [],
      overlays: [],
      replacement: { from, to: file ? view.nameOf(file) : (file ?? written) },
    });

  const rules = view.pipeline.swaps.matchRequest(request);
  const choice = chooseSwap(
    rules.map((rule) => [rule, () => rule.targetFor(details)]),
    ({ index }) => ledger.swaps.add(index),
  );
  if (choice) {
    const { rule, to } = choice;
    const target = to === false ? { file: to } : await findTarget({ rule, to });
    // A replacement that imports what it replaces gets the original.
    if (!target.file || !view.router.layersOf(target.file).includes(issuer)) {
      const reached = await follow(target);
      record(request, reached, to || '');
      return reached;
    }
  }
  if (!mayBeRouted(details, view)) return undefined;
  const found = (await resolve(request, issuer)) ?? (await findInLayers(details, view, resolve));
  return found && follow(found, namingOf(request));
}

/** Whether any import can be routed at all. */
export const hasRoutes = ({ variant: { overlays = [], swaps = [] } }: View): boolean =>
  overlays.length + swaps.length > 0;

const routesKeys = new WeakMap<View, string>();

/** For a cache that holds where imports led. Undefined if a function of the config decides that. Give it a snapshot. */
export function routesKeyOf(view: View): string | undefined {
  if (view.variant.swaps?.some(({ to }) => typeof to === 'function')) return undefined;
  return getOrCreate(routesKeys, view, () => {
    const files = view.pipeline.overlays.layers.flatMap(({ to }) => view.disk.files.list(to));
    return view.key + digestOf(files.join('\0'));
  });
}

const realPathOf = (file: string | false, view: View): string | false =>
  file && view.layers.realPathsOf([file])[0]!;

const namingOf = (request: string): Naming => ({
  written: path.basename(request),
  extensions: [...SCRIPT_ENDINGS, '.json'],
  mainFiles: ['index'],
});

const routedPaths = new WeakMap<View, Map<string, boolean>>();

/** Asking the host's resolver costs more than all else here, and a look at the folders clears most imports. */
function mayBeRouted({ request, issuer }: RequestDetails, view: View): boolean {
  const { overlays } = view.pipeline;
  const swapsFiles = (view.variant.swaps ?? []).some(({ file }) => file !== undefined);
  if (overlays.layers.length === 0 && !swapsFiles) return false;
  if (!issuer || !isPathRequest(request) || overlays.layerOf(issuer)) return true;
  const target = path.resolve(path.dirname(issuer), request);
  const known = getOrCreate(routedPaths, view, () => new Map<string, boolean>());
  return getOrCreate(known, target, () => mayLeadElsewhere(target, view));
}

function mayLeadElsewhere(target: string, view: View): boolean {
  const { overlays, swaps } = view.pipeline;
  const file = findFile(target, false, view.disk.isFile);
  if (file === undefined || swaps.matchFile(file).length > 0) return true;
  // A link may lead to a file that is covered.
  if (unlessAbsent(() => fs.realpathSync.native(file)) !== file) return true;
  // `a/index.js` can be covered by `a.js`.
  const names = stemOf(path.basename(file)) === 'index' ? [file, path.dirname(file)] : [file];
  return names.some((name) =>
    overlays
      .candidatesOf(name)
      .slice(0, -1)
      .some((above) => view.disk.mayHold(path.dirname(above), stemOf(path.basename(above)))),
  );
}

/** A file that only another layer has. An overlay's file can also import all that its original can. */
async function findInLayers<Answer>(
  { request, issuer }: RequestDetails,
  view: View,
  resolve: Resolve<Answer>,
): Promise<Routed<Answer> | undefined> {
  const original = view.pipeline.overlays.originalOf(issuer);
  const folders = isPathRequest(request)
    ? [issuer, original].map((file) => (file ? path.dirname(file) : view.root))
    : [];
  for (const folder of folders) {
    const file = findFile(path.resolve(folder, request), false, view.router.has);
    if (file) return { file };
  }
  return original === issuer ? undefined : resolve(request, original);
}
