// Routes an import for a host that has a resolver to ask, whether that answers at once or with a promise.
import fs from 'node:fs';
import path from 'node:path';
import type { Declare } from '../../shared/files/files';
import { digestOf } from '../../shared/files/fingerprint';
import { getOrCreate } from '../../shared/objects';
import { stemOf, unlessAbsent } from '../files/disk';
import { findFile, SCRIPT_ENDINGS } from '../layers/findFile';
import { isPathRequest } from '../layers/folders';
import type { Effect } from '../layers/ledger';
import type { RequestDetails } from '../layers/schema';
import { missingTarget } from '../layers/swaps';
import type { View } from '../view';
import { ImportRoute, type Found, type Lookups } from './importRoute';

export type MaybePromise<T> = T | Promise<T>;

/** The host's own answer, with no variant applied. `file` is undefined for an external or a virtual module. */
export interface Resolved<Answer> {
  answer: Answer;
  file: string | undefined;
}

export type Resolve<Answer> = (request: string, importer: string) => Promise<Resolved<Answer> | undefined>;

export interface HostResolver<Result> {
  resolve(request: string, importer: string): Result;
  /** The absolute paths that a request stands for by the host's aliases. One of them may be only in an overlay. */
  placesOf?(request: string, importer: string): string[];
  /** Those that the host tries. Default: those of scripts, and `.json`. */
  extensions?: readonly string[];
  isStyle?: boolean;
  /** Hears of each path that the answer depends on, such as an overlay's file that is not there yet. */
  watch?: Declare;
}

export interface Routed<Answer> {
  /** `false` for an empty module. Undefined for an external or a virtual one. */
  file: string | false | undefined;
  /** Set if the host's resolver gave this very file, so that its answer stands. */
  answer?: Answer;
  /** The files that stand for the one that was named, top first, before any `file` swap. */
  stack: string[];
  /** The rules that it matched, for `build.ledger.add`. */
  effect: Effect;
}

type Reached<Answer> = Found & { answer?: Answer };
type Questions<Answer, Result> = Generator<
  [request: string, importer: string],
  Result,
  Resolved<Answer> | undefined
>;

/** `request` has no query. Undefined leaves the import to the host. It gives a promise only if the resolver does. */
export function routeImport<Answer>(
  view: View,
  details: RequestDetails,
  resolver: HostResolver<Resolved<Answer> | undefined>,
): Routed<Answer> | undefined;
export function routeImport<Answer>(
  view: View,
  details: RequestDetails,
  resolver: HostResolver<MaybePromise<Resolved<Answer> | undefined>>,
): MaybePromise<Routed<Answer> | undefined>;
export function routeImport<Answer>(
  view: View,
  details: RequestDetails,
  resolver: HostResolver<MaybePromise<Resolved<Answer> | undefined>>,
): MaybePromise<Routed<Answer> | undefined> {
  const questions = route<Answer>(view, details, resolver);
  const { watch } = resolver;
  const advance = (answer?: Resolved<Answer>): MaybePromise<Routed<Answer> | undefined> => {
    const step = watch
      ? view.observe({ dependency: watch }, () => questions.next(answer))
      : questions.next(answer);
    if (step.done) return step.value;
    const next = resolver.resolve(...step.value);
    return next instanceof Promise ? next.then(advance) : advance(next);
  };
  return advance();
}

function* route<Answer>(
  view: View,
  details: RequestDetails,
  resolver: HostResolver<unknown>,
): Questions<Answer, Routed<Answer> | undefined> {
  const { root, layers, router, pipeline } = view;
  const { extensions = [...SCRIPT_ENDINGS, '.json'] } = resolver;
  const way = new ImportRoute({ root, layers, swaps: pipeline.swaps }, details, (request) => ({
    written: path.basename(request),
    extensions,
    mainFiles: ['index'],
  }));
  let last: Reached<Answer> | undefined;
  function* withTargets<Result>(lookups: Lookups<Result>): Questions<Answer, Result> {
    let step = lookups.next();
    while (!step.done) {
      const file = router.findTarget(step.value);
      last = file ? { file } : yield [step.value, path.join(root, 'index.js')];
      step = lookups.next(last);
    }
    return step.value;
  }

  const swap = yield* withTargets(way.swapRequest());
  const request = swap?.choice.to || details.request;
  if (swap && !swap.target) throw missingTarget({ ...swap.choice, to: request }, root, view.disk);
  const isRuled = swap ?? (way.effect.swaps.length > 0 || mayBeRouted(details, view, resolver));
  const found: Reached<Answer> | undefined = isRuled
    ? (swap?.target ?? (yield* find<Answer>(details, view, resolver)))
    : undefined;
  if (!found) return undefined;
  const { file } = found.file ? yield* withTargets(way.follow(found.file, request)) : found;
  const answer = [found, last].find((one) => one && one.file === file)?.answer;
  return { file, answer, stack: way.stack, effect: way.effect };
}

/** In any layer. An overlay's file can also import all that its original can. */
function* find<Answer>(
  { request, issuer }: RequestDetails,
  view: View,
  resolver: HostResolver<unknown>,
): Questions<Answer, Reached<Answer> | undefined> {
  const found = yield [request, issuer];
  if (found) return found;
  const original = view.pipeline.overlays.originalOf(issuer);
  const places = isPathRequest(request)
    ? [issuer, original].map((file) => path.resolve(file ? path.dirname(file) : view.root, request))
    : (resolver.placesOf?.(request, issuer) ?? []);
  const { has } = view.router;
  for (const place of places) {
    const file =
      resolver.extensions?.map((ending) => place + ending).find(has) ??
      findFile(place, resolver.isStyle ?? false, has);
    if (file) return { file };
  }
  return original === issuer ? undefined : yield [request, original];
}

const routedPaths = new WeakMap<View, Map<string, boolean>>();

/** Asking the host's resolver costs more than all else here, and a look at the folders clears most imports. */
function mayBeRouted(
  { request, issuer }: RequestDetails,
  view: View,
  { watch }: HostResolver<unknown>,
): boolean {
  const { overlays } = view.pipeline;
  const swapsFiles = (view.variant.swaps ?? []).some(({ file }) => file !== undefined);
  if (overlays.isEmpty && !swapsFiles) return false;
  if (watch || !issuer || !isPathRequest(request) || overlays.standsIn(issuer)) return true;
  const target = path.resolve(path.dirname(issuer), request);
  const known = getOrCreate(routedPaths, view, () => new Map<string, boolean>());
  return getOrCreate(known, target, () => mayLeadElsewhere(target, view));
}

const namesByStem = new WeakMap<Set<string>, Map<string, string[]>>();

/** Which extensions the host tries is its own business, so every file of the same stem counts. */
function mayLeadElsewhere(target: string, { disk, layers, pipeline }: View): boolean {
  const withStem = (folder: string, stem: string): string[] => {
    const names = disk.namesIn(folder);
    const byStem = getOrCreate(namesByStem, names, () => {
      const all = new Map<string, string[]>();
      for (const name of names) getOrCreate(all, stemOf(name), () => []).push(path.join(folder, name));
      return all;
    });
    return byStem.get(stem) ?? [];
  };
  const mayLead = (file: string): boolean =>
    pipeline.swaps.matchFile(file).length > 0 ||
    layers.mayBeCovered(file) ||
    // A link may lead to a file that is covered.
    unlessAbsent(() => fs.realpathSync.native(file)) !== file;
  const beside = withStem(path.dirname(target), stemOf(path.basename(target)));
  if (!beside.includes(target) || disk.isFile(target)) return beside.length === 0 || beside.some(mayLead);
  // A folder's package.json may name any file.
  const inside = withStem(target, 'package').length > 0 ? [] : withStem(target, 'index');
  return inside.length === 0 || [...beside, ...inside].some(mayLead);
}

/** Whether any import can be routed at all. */
export const hasRoutes = ({ pipeline }: View): boolean => pipeline.hasRoutes;

const routesKeys = new WeakMap<View, string>();

/** For a cache that holds where imports led. Undefined if that cannot be told cheaply. Give it a snapshot. */
export function routesKeyOf(view: View): string | undefined {
  // A suffixed file may appear in any folder.
  if (view.pipeline.overlays.suffixes.own.length > 0) return undefined;
  if (view.variant.swaps?.some(({ to }) => typeof to === 'function')) return undefined;
  return getOrCreate(routesKeys, view, () => {
    const files = view.pipeline.overlays.layers.flatMap(({ to }) => view.disk.files.list(to));
    return view.key + digestOf(files.join('\0'));
  });
}
