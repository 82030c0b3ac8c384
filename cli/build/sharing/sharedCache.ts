import type { Compilation, Compiler, Module, NormalModule } from 'webpack';
import { withChildren } from '../../../hosts/webpack-rspack/children';
import { isForeign } from '../../../shared/bundler/chain';
import { getOrCreate } from '../../../shared/objects';
import { compareByContent } from './compareByContent';
import type { Membership } from './groups';
import { isSame } from './isSame';
import { REACH, trackReach } from './reach';

const NAME = 'variant-loaders build';
const MODULES = 'Compilation/modules|';

/** webpack's caches whose keys and hashes cover all but the config. */
const BY_HASH =
  /^(?:Compilation\/(?:codeGeneration|assets)|ResolverCachePlugin|FlagDependencyExportsPlugin|SourceMapDevToolPlugin)\|/;
/** Caches that are checked against a whole file's text. Any that is not named here is not shared. */
const BY_CONTENT = /^(?:TerserWebpackPlugin|CssMinimizerWebpackPlugin|RealContentHashPlugin)\|/;

/** What this many variants in a row have not used is dropped, so that memory does not grow with their number. */
const KEPT_FOR = 3;

interface Entry {
  data: unknown;
  lastUse: number;
  etag?: string;
  /** Of a module: what the rules gave it, and the surroundings if its loaders looked at them. */
  recipe?: unknown[];
  surroundings?: string;
  packageFiles?: string;
}

/** A memory cache that serves the compilers of one variant after another. */
export class SharedCache {
  private readonly stores = new Map<string, Map<string, Entry>>();
  private variantCount = 0;

  serve(compiler: Compiler, { core, surroundings }: Membership): void {
    const storeOf = (group: string): Map<string, Entry> =>
      getOrCreate(this.stores, group, () => new Map<string, Entry>());
    const [ofCore, ofSurroundings] = [storeOf(core), storeOf(surroundings)];
    const storeFor = (key: string): Map<string, Entry> | undefined =>
      BY_HASH.test(key) ? ofSurroundings : BY_CONTENT.test(key) ? ofCore : undefined;
    const recipes = new Map<string, unknown[]>();
    const isSameRecipe = createRecipeComparer();
    const describePackageFiles = compareByContent(compiler);
    let reachOf: ReturnType<typeof trackReach>;

    compiler.hooks.thisCompilation.tap(NAME, (compilation, { normalModuleFactory }) => {
      reachOf = trackReach(compilation);
      normalModuleFactory.hooks.module.tap({ name: NAME, stage: Infinity }, (module) => {
        getOrCreate(recipes, MODULES + module.identifier(), () => recipeOf(module));
        return module;
      });
    });

    const findModule = (key: string, recipe: unknown[]): Entry | undefined => {
      const entry = ofCore.get(key);
      if (!entry || (entry.surroundings ?? surroundings) !== surroundings) return undefined;
      if (entry.packageFiles !== describePackageFiles(entry.data as Module)) return undefined;
      // The new recipe lets go of an earlier variant's config.
      return isSameRecipe(entry.recipe!, recipe) ? Object.assign(entry, { recipe }) : undefined;
    };
    const findOther = (key: string, etag: { toString(): string } | null): Entry | undefined => {
      const entry = storeFor(key)?.get(key);
      return entry && entry.etag === etag?.toString() ? entry : undefined;
    };
    compiler.cache.hooks.get.tap({ name: NAME, stage: -Infinity }, (key, etag) => {
      const recipe = recipes.get(key);
      const entry = recipe ? findModule(key, recipe) : findOther(key, etag);
      if (entry) entry.lastUse = this.variantCount;
      // No answer would leave the question to the compiler's own cache.
      return entry?.data ?? null;
    });

    compiler.cache.hooks.store.tap(NAME, (key, etag, data: unknown) => {
      const [recipe, lastUse] = [recipes.get(key), this.variantCount];
      if (!recipe) return void storeFor(key)?.set(key, { data, lastUse, etag: etag?.toString() });
      const reach = reachOf(data as Module);
      if (reach === REACH.compiler) return void ofCore.delete(key);
      const packageFiles = describePackageFiles(data as Module);
      ofCore.set(key, {
        data,
        lastUse,
        recipe,
        packageFiles,
        ...(reach === REACH.surroundings && { surroundings }),
      });
    });
  }

  /** Ends a variant. `coming` are the compilers that are still to run. */
  release(compilations: Compilation[], coming: Membership[]): void {
    for (const compilation of compilations.flatMap(withChildren)) detachModules(compilation);
    this.variantCount++;
    for (const [group, store] of this.stores) {
      if (!coming.some(({ core, surroundings }) => group === core || group === surroundings)) store.clear();
      for (const [key, { lastUse }] of store) if (this.variantCount - lastUse > KEPT_FOR) store.delete(key);
    }
  }
}

/** A module's identifier has only the place of a loader's options in the config. Our own loaders vouch for theirs. */
function recipeOf(module: Module): unknown[] {
  const {
    loaders = [],
    parserOptions,
    generatorOptions,
    resolveOptions,
    extractSourceMap,
  } = module as NormalModule;
  const foreign = loaders.filter(({ loader }) => isForeign({ path: loader }));
  const ofLoaders = foreign.flatMap(({ loader, options }) => [loader, options]);
  return [parserOptions, generatorOptions, resolveOptions, extractSourceMap, ...ofLoaders];
}

/** Most modules have the same few options. */
function createRecipeComparer(): (earlier: unknown[], now: unknown[]) => boolean {
  const verdicts = new Map<unknown, Map<unknown, boolean>>();
  const isSamePart = (earlier: unknown, now: unknown): boolean =>
    earlier === now ||
    getOrCreate(
      getOrCreate(verdicts, now, () => new Map<unknown, boolean>()),
      earlier,
      () => isSame(earlier, now),
    );
  return (earlier, now) =>
    earlier.length === now.length && earlier.every((part, index) => isSamePart(part, now[index]));
}

/** As webpack does between the builds of watch mode. Otherwise a module keeps its last compilation in memory. */
function detachModules({ compiler, modules }: Compilation): void {
  const { ChunkGraph, ModuleGraph } = compiler.webpack;
  for (const module of modules) {
    ChunkGraph.clearChunkGraphForModule(module);
    ModuleGraph.clearModuleGraphForModule(module);
    module.cleanupForCache();
  }
}
