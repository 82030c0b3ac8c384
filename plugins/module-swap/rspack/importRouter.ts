import { isBuiltin } from 'node:module';
import path from 'node:path';
import { VariantError } from '../../../shared/errors';
import { fixedStartOf } from '../../../shared/files/globs';
import { getOrCreate, isRecord, toList } from '../../../shared/objects';
import { isStylesheet } from '../../../shared/text/languageOf';
import { stemOf } from '../../../variants/files/disk';
import { isPathRequest } from '../../../variants/layers/folders';
import { hasScheme, splitRequest } from '../../../variants/layers/requests';
import { swapName } from '../../../variants/layers/ruleNames';
import type { Effect } from '../../../variants/layers/ledger';
import { hidesNames } from '../../../variants/layers/hidesNames';
import { Redirect, type PathResolver } from '../redirect';
import type { SwapState } from '../swapState';
import { NAME, type Compilation, type NormalModuleFactory, type ResolveData } from './types';

/** What came of one import. */
export interface Routed {
  effect: Effect;
  error?: string;
}

/** No hook can hand Rspack a module, but a request can hold one. */
const moduleOf = (code: string): string => `data:application/node,${encodeURIComponent(code)}`;
const EMPTY_MODULE = moduleOf('module.exports={}');

type Resolver = ReturnType<NormalModuleFactory['getResolver']>;

interface Pending {
  redirect: Redirect;
  missing: Set<string>;
  /** No `file` swap or overlay can follow. */
  isSettled?: boolean;
}

// Rspack does not say what kind of import it asks about, so these are tried in turn.
const AS_SCRIPT = { dependencyType: 'esm', fullySpecified: false };
const AS_REQUIRE = { dependencyType: 'commonjs' };
const AS_URL = { dependencyType: 'url', preferRelative: true };
const AS_ANY = { ...AS_SCRIPT, preferRelative: true };

/** Rewrites imports before Rspack resolves them. Each comes through JavaScript, so most must be let go quickly. */
export class ImportRouter {
  private readonly pending = new Map<string, Pending[]>();
  private readonly resolvers = new Map<string, Promise<Resolver | null>>();
  /** A relative import can meet a rule only if its name has one of these stems. Undefined if any name can. */
  private readonly stems: Set<string> | undefined;

  constructor(
    private readonly state: SwapState,
    overlayPaths: readonly string[],
    private readonly compilation: Compilation,
    private readonly onRouted: (issuer: string, request: string, routed: Routed, awaited: string[]) => void,
  ) {
    const { swaps } = state.options;
    const patterns = swaps.flatMap(({ file }) => file ?? []);
    const named = patterns.filter(
      (file) => typeof file === 'string' && fixedStartOf(file) === file,
    ) as string[];
    const paths = [
      ...overlayPaths,
      ...state.overlays.layers.map(({ from }) => from),
      ...named.flatMap((file) => [file, path.dirname(file)]),
    ];
    const areFiles = named.every((file) => state.disk.stat(path.resolve(state.root, file)) !== 'folder');
    // A file with a suffix may be one that git ignores, and so in no listing.
    const isListed =
      state.overlays.suffixes.own.length === 0 && !hidesNames(overlayPaths, state.overlays, state.disk);
    if (named.length === patterns.length && areFiles && isListed)
      this.stems = new Set(['', ...paths.map((file) => stemOf(path.basename(file)))]);
  }

  tap({ hooks }: NormalModuleFactory): void {
    // Externals are decided between these two.
    if (this.state.options.swaps.some(({ request }) => request !== undefined))
      hooks.beforeResolve.tapPromise({ name: NAME, stage: 100 }, (data) => this.routeRequest(data));
    hooks.resolve.tapPromise({ name: NAME, stage: 50 }, (data) => this.routeFile(data));
    this.compilation.hooks.finishModules.tap(NAME, () => this.failExternals());
  }

  private async routeRequest(data: ResolveData): Promise<void> {
    if (this.state.swaps.matchRequest(splitRequest(data.request).name).length === 0) return;
    const pending = this.start(data, this.resolverOf(AS_SCRIPT));
    await this.advance(data, pending, () => pending.redirect.swapRequest());
    const { swappedRequest, request } = pending.redirect;
    if (swappedRequest === undefined && request !== false) return;
    // Externals are matched against the import as written, so the target needs an import of its own.
    if (swappedRequest !== undefined && isExternal(swappedRequest, this.compilation.options.externals)) {
      data.request = moduleOf(`module.exports=require(${JSON.stringify(swappedRequest)})`);
      pending.isSettled = true;
    }
    getOrCreate(this.pending, keyOf(data), () => []).push(pending);
  }

  private async routeFile(data: ResolveData): Promise<void> {
    const swapped = this.pending.size > 0 ? this.pending.get(keyOf(data))?.pop() : undefined;
    const resolver = swapped ? undefined : await this.resolverIfRuled(data);
    const pending = swapped ?? (resolver && this.start(data, resolver));
    if (pending && !pending.isSettled) await this.advance(data, pending, () => pending.redirect.swapFile());
  }

  /** A swapped import that never came to be resolved was taken for an external. */
  private failExternals(): void {
    for (const { redirect } of [...this.pending.values()].flat()) {
      const { issuer, request, context } = redirect.source;
      const index = redirect.effect.swaps[0]!;
      const error =
        `${swapName(this.state.options.swaps[index]!, index)} cannot apply: Rspack makes '${request}' an external ` +
        'before any plugin can swap it. Take it out of externals, or import it under another name and swap that.';
      this.onRouted(issuer, `${context} ${request}`, { effect: redirect.effect, error }, []);
    }
    this.pending.clear();
  }

  private start({ request, context, contextInfo: { issuer } }: ResolveData, resolver: Resolver): Pending {
    const missing = new Set<string>();
    const watched = {
      missingDependencies: { addAll: (paths: Set<string>) => paths.forEach((file) => missing.add(file)) },
    };
    const source = { request, context, issuer, category: '' };
    return {
      redirect: new Redirect(this.state, source, resolver as object as PathResolver, watched),
      missing,
    };
  }

  private async advance(data: ResolveData, pending: Pending, step: () => Promise<void>): Promise<void> {
    const { redirect, missing } = pending;
    const routed: Routed = { effect: redirect.effect };
    try {
      await step();
    } catch (error) {
      // Thrown, it would end the whole build, and a watcher with it.
      if (!(error instanceof VariantError)) throw error;
      routed.error = error.message;
    }
    const { issuer, request, context } = redirect.source;
    const isLost = routed.error !== undefined || (redirect.request === request && !redirect.isVolatile);
    data.request = routed.error === undefined && redirect.request !== false ? redirect.request : EMPTY_MODULE;
    this.onRouted(issuer, `${context} ${request}`, routed, isLost ? [...missing] : []);
  }

  /** Nothing if no rule can concern the import. */
  private resolverIfRuled({
    request,
    context,
    contextInfo: { issuer },
  }: ResolveData): Promise<Resolver | null> | null {
    const { name } = splitRequest(request);
    if (name === '' || hasScheme(name)) return null;
    const isPath = isPathRequest(name);
    const mayMatch = !isPath || (this.stems?.has(stemOf(path.basename(name))) ?? true);
    if (!mayMatch && !this.state.overlays.layerOf(context)) return null;

    const kinds = isPath ? [AS_SCRIPT] : isStylesheet(issuer) ? [AS_URL] : [AS_SCRIPT, AS_REQUIRE];
    return getOrCreate(this.resolvers, `${kinds.length} ${context} ${name}`, async () => {
      const files = await Promise.all(kinds.map((kind) => this.resolve(kind, context, name)));
      const index = files.findIndex((file) => file && this.isRuled(file));
      if (index !== -1) return this.resolverOf(kinds[index]!);
      return files.some(Boolean) ? null : this.resolverOf(isPath ? AS_SCRIPT : AS_ANY);
    });
  }

  /** Not `resolveSync`, which would wait for ever for a file system in JavaScript. */
  private resolve(kind: object, context: string, name: string): Promise<string | undefined> {
    return new Promise((resolve) => {
      this.resolverOf(kind).resolve({}, context, name, {}, (_error, _path, found) => resolve(found?.path));
    });
  }

  private isRuled(file: string): boolean {
    const { overlays, swaps } = this.state;
    const stem = stemOf(path.basename(file));
    const mayBeCovered = stem === 'index' || (this.stems?.has(stem) ?? true);
    return swaps.matchFile(file).length > 0 || (mayBeCovered && overlays.candidatesOf(file).length > 1);
  }

  /** With the `options` that webpack's resolvers have. */
  private resolverOf(kind: object): Resolver {
    const { resolverFactory, options } = this.compilation;
    const { extensions = [], mainFiles = ['index'], byDependency } = options.resolve;
    const resolver = resolverFactory.get('normal', kind);
    if ('options' in resolver) return resolver;
    const forScripts = (byDependency?.esm?.extensions ?? ['...']).flatMap((ending) =>
      ending === '...' ? extensions : ending,
    );
    return Object.assign(resolver, { options: { extensions: forScripts, mainFiles } });
  }
}

const keyOf = ({ request, context, contextInfo }: ResolveData): string =>
  `${contextInfo.issuer} ${context} ${request}`;

const isExternal = (request: string, externals: unknown): boolean =>
  isBuiltin(request) ||
  toList(externals).some((external) =>
    external instanceof RegExp
      ? external.test(request)
      : external === request || (isRecord(external) && Boolean(external[request])),
  );
