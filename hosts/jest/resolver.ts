import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { AsyncResolver, JestResolver, ResolverOptions, SyncResolver } from 'jest-resolve';
import { VariantError } from '../../shared/errors';
import {
  createLimits,
  openFromRef,
  routeImport,
  writeGenerated,
  type HostResolver,
  type Resolved,
  type Routed,
  type View,
} from '../../variants';
import { requireAllowed, requireKept, requireReached } from './guard';
import { load } from './modules';
import { readImport, type Import } from './taggedImports';
import type { Project } from './types';

type Found = Resolved<string> | undefined;

/** Jest's `resolver`, around the user's. */
export function create(project: Project): JestResolver {
  const variant = openFromRef(project.ref);
  const limits = createLimits(variant.variant.limits ?? [], variant.root);
  const given = project.resolver ? load<JestResolver | SyncResolver>(project.resolver) : undefined;
  const inner = typeof given === 'function' ? { sync: given } : given;
  const moduleOf = (code: string): string => writeGenerated(variant.root, '.cjs', `${code}\n`);

  /** Jest would swallow the error. Nor is it due yet: the module may be mocked, and never run. */
  const postpone = (error: unknown): string => {
    if (!(error instanceof VariantError)) throw error;
    return moduleOf(`throw new Error(${JSON.stringify(error.message)});`);
  };

  function pathFor({ view, wanted, failure }: Lookup, found: Routed<string> | Found): string {
    if (!found)
      throw failure instanceof Error ? failure : new Error(`Cannot find module '${wanted.request}'`);
    const { file, answer } = found;
    // One for each name, or a mock of one would stand for all.
    if (file === false) return moduleOf(`void ${JSON.stringify(wanted.request)};`);
    if (file === undefined)
      return isBuiltin(answer!) ? moduleOf(`module.exports = require(${JSON.stringify(answer)});`) : answer!;
    requireAllowed(view, file);
    requireReached(view, file, project);
    requireKept(view, file, wanted, limits);
    return file;
  }

  const sync: SyncResolver = (request, options) => {
    const ask = inner?.sync ?? options.defaultResolver;
    if (isBuiltin(request)) return ask(request, options);
    const lookup = new Lookup(variant.snapshot(), request, options);
    const resolve = (name: string, importer: string): Found => {
      for (const one of lookup.namesFor(name)) {
        try {
          return asFound(isBuiltin(one) ? one : ask(one, { ...options, basedir: path.dirname(importer) }));
        } catch (error) {
          lookup.failure ??= error;
        }
      }
      return undefined;
    };
    try {
      const { view, wanted } = lookup;
      return pathFor(
        lookup,
        routeImport(view, wanted, lookup.resolverFor(resolve)) ?? lookup.askOnce(resolve),
      );
    } catch (error) {
      return postpone(error);
    }
  };

  const ask = inner?.async;
  if (!ask) return { sync };
  const async: AsyncResolver = async (request, options) => {
    if (isBuiltin(request)) return ask(request, options);
    const lookup = new Lookup(variant.snapshot(), request, options);
    const resolve = async (name: string, importer: string): Promise<Found> => {
      for (const one of lookup.namesFor(name)) {
        try {
          return asFound(
            isBuiltin(one) ? one : await ask(one, { ...options, basedir: path.dirname(importer) }),
          );
        } catch (error) {
          lookup.failure ??= error;
        }
      }
      return undefined;
    };
    try {
      const { view, wanted } = lookup;
      return pathFor(
        lookup,
        (await routeImport(view, wanted, lookup.resolverFor(resolve))) ?? (await lookup.askOnce(resolve)),
      );
    } catch (error) {
      return postpone(error);
    }
  };
  return { sync, async };
}

const asFound = (answer: string): Found =>
  answer ? { answer, file: path.isAbsolute(answer) ? answer : undefined } : undefined;

/** One import that Jest asks about. */
class Lookup {
  readonly wanted: Import;
  /** Why the user's resolver found nothing. */
  failure: unknown;

  constructor(
    readonly view: View,
    request: string,
    private readonly options: ResolverOptions,
  ) {
    this.wanted = readImport(request, options.basedir);
  }

  namesFor(request: string): string[] {
    return request === this.wanted.request ? this.wanted.names : [request];
  }

  /** For an import that no rule concerns, unless it has been sought in vain already. */
  askOnce<Result>(resolve: HostResolver<Result>['resolve']): Result | undefined {
    return this.failure ? undefined : resolve(this.wanted.request, this.wanted.issuer);
  }

  resolverFor<Result>(resolve: HostResolver<Result>['resolve']): HostResolver<Result> {
    const { paths = [], moduleDirectory = [], rootDir = this.view.root, extensions } = this.options;
    const roots = [...paths, ...moduleDirectory].map((folder) => path.resolve(rootDir, folder));
    return {
      resolve,
      extensions,
      placesOf: () => this.wanted.names.flatMap((name) => roots.map((root) => path.resolve(root, name))),
      // With this, the import is resolved whatever its folder holds: `moduleNameMapper` may lead it anywhere.
      ...(this.wanted.isTagged && { watch: () => {} }),
    };
  }
}
