import type { Compilation, Dependency, Module, ResolveData } from 'webpack';
import { VariantError } from '../../shared/errors';
import { getOrCreate } from '../../shared/objects';
import { hasFileRules, isLeftAlone, Redirect } from './redirect';
import { hasScheme, unescapePath, type Import } from '../../variants/layers/requests';
import { keepAnswer, reuseAnswers } from './resolveOnce';
import type { SwapState } from './swapState';
import type { SettledImports } from './settledImports';

type Factory = Compilation['params']['normalModuleFactory'];
type FactoryResolver = ReturnType<Factory['getResolver']>;

const NAME = 'ModuleSwapPlugin';
const NO_OPTIONS = {};

/** A stand-in: the dependency itself is cached, so it must not change. */
const withRequest = <T extends Dependency>(dependency: T, request: string): T =>
  Object.create(dependency, { request: { value: request } }) as T;

/** As `tapPromise` would. The hooks are tapped with callbacks, as most calls need no promise. */
const answer = <T>(result: Promise<T | undefined>, done: (error?: Error | null, value?: T) => void): void =>
  void result.then((value) => done(null, value), done);

/** Rewrites imports before webpack resolves them, so a replacement gets its own loaders, type and package.json. */
export class ImportRouter {
  /** The imports of this compilation that a rule may have a say in. */
  readonly redirects = new Map<Dependency, Redirect>();
  private readonly pending = new WeakMap<ResolveData, Redirect>();
  private readonly resolvers = new WeakMap<object, Map<string, FactoryResolver>>();

  constructor(
    private readonly state: SwapState,
    private readonly compilation: Compilation,
    private readonly factory: Factory,
    private readonly settled: SettledImports,
  ) {
    // Externals are decided between these two.
    factory.hooks.factorize.tapAsync({ name: NAME, stage: -100 }, (data, done) => {
      if (settled.has(data) || this.isPlain(data)) done();
      else answer(this.routeRequest(data), done);
    });
    factory.hooks.resolve.tapAsync({ name: NAME, stage: 50 }, (data, done) => {
      const route = (): void =>
        answer(this.routeFile(data, this.pending.get(data) ?? this.begin(data)), done);
      if (this.pending.has(data)) return route();
      if (!settled.has(data)) return this.lookAhead(data, done, route);
      data.cacheable = false;
      done();
    });
  }

  /** Where an import would lead now, without webpack acting on it. */
  async replay(source: Import): Promise<Redirect> {
    const redirect = new Redirect(this.state, source, this.resolverFor(source.category));
    await redirect.swapRequest();
    await redirect.swapFile();
    return redirect;
  }

  /** A user's import with no syntax of webpack's in it, which no `request` swap names. */
  private isPlain({ request, context, contextInfo, dependencies }: ResolveData): boolean {
    return (
      /^[^!?#:\0]+$/.test(request) &&
      Boolean(contextInfo.issuer) &&
      !hasScheme(context) &&
      !dependencies[0]!.type.startsWith('loader') &&
      this.state.swaps.matchRequest(request).length === 0
    );
  }

  /** Most imports lead to a file that no rule has a say in. They are not kept in `redirects`. */
  private lookAhead(data: ResolveData, pass: () => void, route: () => void): void {
    const { state, compilation } = this;
    if (!hasFileRules(state)) return pass();
    // Much of what an overlay's file imports is found only in another layer.
    if (!this.isPlain(data) || state.overlays.layerOf(data.context)) return route();
    const { request, context, contextInfo, fileDependencies, missingDependencies, contextDependencies } =
      data;
    const resolver = this.resolverFor(data.dependencyType ?? '', data.resolveOptions);
    const watched = { fileDependencies, missingDependencies, contextDependencies };
    resolver.resolve(contextInfo, context, request, watched, (error, _, result) => {
      if (error || !result?.path) return route();
      keepAnswer(fileDependencies, { resolver, folder: context, request, result });
      if (!isLeftAlone(state, result.path, request, resolver)) return route();
      // An overlay may come to cover it.
      if (state.overlays.candidatesOf(result.path).length > 1) data.cacheable = false;
      if (compilation.compiler.watchMode) this.settled.add(data.dependencies[0]!, request);
      pass();
    });
  }

  private begin(data: ResolveData): Redirect {
    const { request, context, dependencyType: category = '', dependencies } = data;
    const source = { request, context, category, issuer: unescapePath(data.contextInfo.issuer ?? '') };
    const redirect = new Redirect(this.state, source, this.resolverFor(category, data.resolveOptions), data);
    this.pending.set(data, redirect);
    for (const dependency of dependencies) this.redirects.set(dependency, redirect);
    return redirect;
  }

  private async routeRequest(data: ResolveData): Promise<Module | undefined> {
    const redirect = this.begin(data);
    await this.failLoudly(data, redirect.swapRequest());
    if (redirect.swappedRequest !== undefined) {
      // Externals read the dependency's request, not `data.request`.
      data.dependencies = [withRequest(data.dependencies[0]!, redirect.swappedRequest), ...data.dependencies];
    }
    return this.apply(redirect, data);
  }

  private async routeFile(data: ResolveData, redirect: Redirect): Promise<Module | undefined> {
    // Another plugin may have had its say since.
    redirect.request = data.request;
    await this.failLoudly(data, redirect.swapFile());
    return this.apply(redirect, data);
  }

  private apply({ request, isVolatile, effect }: Redirect, data: ResolveData): Module | undefined {
    // Keeps the answer out of `module.unsafeCache`.
    if (isVolatile) data.cacheable = false;
    if (request === false) {
      // Its name reaches source maps, so it is made of relative paths.
      return (
        withRequest(data.dependencies[0]!, effect.replacement!.from).createIgnoredModule('.') ?? undefined
      );
    }
    data.request = request;
    return undefined;
  }

  /** webpack only warns when an import in a `try` or a `require.context` fails, but a broken rule is an error. */
  private async failLoudly({ dependencies }: ResolveData, step: Promise<void>): Promise<void> {
    try {
      await step;
    } catch (error) {
      const isOptional = dependencies.every(({ optional }) => optional);
      if (isOptional && error instanceof VariantError) this.compilation.errors.push(error);
      throw error;
    }
  }

  private resolverFor(dependencyType: string, options: object = NO_OPTIONS): FactoryResolver {
    const byType = getOrCreate(this.resolvers, options, () => new Map<string, FactoryResolver>());
    return getOrCreate(byType, dependencyType, () => {
      const resolver = this.factory.getResolver(
        'normal',
        dependencyType ? { ...options, dependencyType } : options,
      );
      reuseAnswers(resolver);
      return resolver;
    });
  }
}
