import { isBuiltin } from 'node:module';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { hasRoutes } from '../../variants/imports/routeImport';
import { writeGenerated } from '../../variants/build/generatedFiles';
import { openFromRef } from '../../variants/build/variantRef';
import { findFile } from '../../variants/layers/findFile';
import { isPathRequest } from '../../variants/layers/folders';
import type { Choice } from '../../variants/layers/followSwaps';
import { createLimits, type LimitRule } from '../../variants/layers/limits';
import { missingTarget } from '../../variants/layers/swaps';
import type { View } from '../../variants/view';
import { requireAllowed, requireKept, requireReached } from './guard';
import { readImport, type Import } from './marks';
import { load } from './modules';
import type { Project, Resolve, Resolver, ResolverOptions } from './types';

/** Yields what to ask the user's resolver, which may or may not be asynchronous, and is given the answer. */
type Asking<Result> = Generator<[name: string, basedir: string], Result, string | undefined>;

/** Jest's `resolver`, around the user's. */
export function create(project: Project): Resolver {
  const view = openFromRef(project.ref);
  const limits = createLimits(view.variant.limits ?? [], view.root);
  const given = project.resolver ? load<Resolver | Resolve<string>>(project.resolver) : {};
  const inner: Resolver = typeof given === 'function' ? { sync: given } : given;
  const start = (request: string, options: ResolverOptions): Asking<string | undefined> =>
    resolve(view.snapshot(), project, limits, readImport(request, options.basedir), options);

  const sync: Resolve<string> = (request, options) => {
    const asking = start(request, options);
    let failure: unknown;
    let step = asking.next();
    while (!step.done) {
      const [name, basedir] = step.value;
      let answer: string | undefined;
      try {
        answer = (inner.sync ?? options.defaultResolver)(name, { ...options, basedir });
      } catch (error) {
        failure ??= error;
      }
      step = asking.next(answer);
    }
    return step.value ?? fail(failure, request);
  };
  const async: Resolver['async'] = async (request, options) => {
    const asking = start(request, options);
    let failure: unknown;
    let step = asking.next();
    while (!step.done) {
      const [name, basedir] = step.value;
      const answer = Promise.resolve().then(() => inner.async!(name, { ...options, basedir }));
      step = asking.next(await answer.catch((error) => void (failure ??= error)));
    }
    return step.value ?? fail(failure, request);
  };
  return inner.async ? { sync, async } : { sync };
}

function fail(failure: unknown, request: string): never {
  throw failure instanceof Error ? failure : new Error(`Cannot find module '${request}'`);
}

function* resolve(
  view: View,
  project: Project,
  limits: LimitRule[],
  wanted: Import,
  options: ResolverOptions,
): Asking<string | undefined> {
  const moduleOf = (code: string): string => writeGenerated(view.root, '.cjs', `${code}\n`);
  const { request, isMarked } = wanted;
  if (isBuiltin(request) && !isMarked) return yield [request, options.basedir];
  try {
    const found = hasRoutes(view) ? yield* route(view, wanted, options) : yield [request, options.basedir];
    // One for each name, or a mock of one would stand for all.
    if (found === false) return moduleOf(`void ${JSON.stringify(request)};`);
    if (found && isBuiltin(found)) return moduleOf(`module.exports = require(${JSON.stringify(found)});`);
    if (found && path.isAbsolute(found)) {
      requireAllowed(view, found);
      requireReached(view, found, project);
      requireKept(view, found, wanted, limits);
    }
    return found;
  } catch (error) {
    // Jest would swallow it. Nor is it due yet: the module may be mocked, and never run.
    if (!(error instanceof VariantError)) throw error;
    return moduleOf(`throw new Error(${JSON.stringify(error.message)});`);
  }
}

/** `false` is an empty module. */
function* route(view: View, wanted: Import, options: ResolverOptions): Asking<string | false | undefined> {
  const { router, root } = view;
  const { request, issuer } = wanted;
  function* findTarget({ rule, to }: Choice & { to: string }): Asking<string> {
    const found = router.findTarget(to) ?? (isBuiltin(to) ? to : yield [to, root]);
    if (!found) throw missingTarget({ rule, to }, root, view.disk);
    return found;
  }
  const choice = router.swapRequest(request, issuer);
  if (choice?.to === false) return false;
  const found = choice ? yield* findTarget({ ...choice, to: choice.to }) : yield* find(view, wanted, options);
  const naming = {
    written: path.basename(request),
    extensions: options.extensions ?? [],
    mainFiles: ['index'],
  };
  const routed =
    found && path.isAbsolute(found) && router.route(found, { request, issuer }, choice ? undefined : naming);
  if (!routed) return found;
  return routed.swap ? yield* findTarget(routed.swap) : routed.file;
}

/** In any layer. An overlay's file can also import all that its original can. */
function* find(view: View, { issuer, names }: Import, options: ResolverOptions): Asking<string | undefined> {
  const { paths = [], moduleDirectory = [], rootDir = view.root } = options;
  const folders = new Set(
    [issuer, view.pipeline.overlays.originalOf(issuer)].map((file) => path.dirname(file)),
  );
  const roots = [...paths, ...moduleDirectory].map((folder) => path.resolve(rootDir, folder));
  for (const name of names) {
    if (isBuiltin(name)) return name;
    for (const folder of folders) {
      const found =
        (yield [name, folder]) ??
        (isPathRequest(name) ? [folder] : roots)
          .map((start) => findFile(path.resolve(start, name), false, view.router.has))
          .find((file) => file && !view.disk.isFile(file));
      if (found) return found;
    }
  }
  return undefined;
}
