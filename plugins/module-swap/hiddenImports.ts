/*
 * webpack resolves a cached module's imports anew in each build, but not the imports that its loader had followed
 * through `importModule` or a child compiler, as mini-css-extract-plugin does for `url()`. Those are stored with
 * the module, and replayed to learn whether it is stale and which rules it accounts for.
 */
import type { Compilation, Dependency, Module } from 'webpack';
import {
  dependOnValue,
  fileDependenciesOf,
  loadersOf,
  rebuildNextTime,
  storedIn,
  storeIn,
} from '../../shared/bundler/internals/buildInfo';
import { canVetCache, declareValue, vetCache, wasBuilt } from '../../shared/bundler/internals/compilation';
import { getOrCreate } from '../../shared/objects';
import { isWithin } from '../../shared/files/paths';
import type { ImportRouter } from './importRouter';
import type { Effect } from '../../variants/layers/ledger';
import { escapePath, unescapePath, type Import } from '../../variants/layers/requests';
import type { SwapState } from './swapState';

export interface HiddenImport extends Import {
  /** The request that it was turned into; `false` for an empty module. */
  result: string | false;
}

interface ModuleRecord {
  imports: HiddenImport[];
  /** The loader met a `require.context`, which cannot be replayed. */
  hasContext: boolean;
  markedFiles: string[];
}

const PLUGIN_PRESENT = 'present';

const fileOf = (module: Module | null | undefined): string => unescapePath(module?.nameForCondition() ?? '');
const entriesOf = ({ entries }: Compilation): Dependency[] =>
  [...entries.values()].flatMap(({ dependencies }) => dependencies);

export class HiddenImports {
  /** Those of child compilations. */
  readonly children: HiddenImports[] = [];
  private readonly childrenOfLoaders = new Set<HiddenImports>();
  private readonly replayed = new Map<Module, Effect[]>();

  /** `key` names what this plugin stores with a module. */
  constructor(
    private readonly state: SwapState,
    readonly compilation: Compilation,
    private readonly router: ImportRouter,
    private readonly key: string,
  ) {
    declareValue(compilation, key, PLUGIN_PRESENT);
    vetCache(compilation, 'ModuleSwapPlugin', (module) => this.isStale(module));
  }

  /** Counts what cached modules did when they were built, and stores the same for those built now. */
  finish(): void {
    const { compilation } = this;
    const { ledger } = this.state;
    const built = [...compilation.modules].filter(
      (module) => wasBuilt(compilation, module) && loadersOf(module).length > 0,
    );
    for (const [module, effects] of this.replayed) {
      if (wasBuilt(compilation, module)) continue;
      for (const effect of effects) ledger.add(effect);
      for (const file of this.recordOf(module)!.markedFiles) ledger.markedFiles.add(file);
    }

    const records = new Map(built.map((module) => [module, this.startRecord(module)]));
    const byFile = new Map<string, Module[]>();
    for (const module of built) getOrCreate(byFile, fileOf(module), () => []).push(module);
    const lend = (lender: HiddenImports, starts: Dependency[], file: string): boolean => {
      const { reached, imports, hasContext } = lender.follow(starts);
      const borrowers = (byFile.get(file) ?? []).filter((module) => !reached.has(module));
      for (const module of borrowers) {
        const record = records.get(module)!;
        record.imports.push(...imports);
        record.hasContext ||= hasContext;
      }
      return borrowers.length > 0;
    };

    for (const [dependency, { source }] of this.router.redirects) {
      if (dependency.type.startsWith('loader')) lend(this, [dependency], source.issuer);
    }
    for (const child of this.children) {
      const starts = entriesOf(child.compilation);
      const files = new Set(starts.map((entry) => fileOf(child.compilation.moduleGraph.getModule(entry))));
      for (const file of files) if (lend(child, starts, file)) this.childrenOfLoaders.add(child);
    }
    for (const [module, record] of records) this.requirePlugin(module, record);
  }

  /** By compiler name, the imports of the children that a plugin started rather than a loader. */
  ofPlugins(): [name: string | undefined, imports: HiddenImport[]][] {
    return this.children
      .filter((child) => !this.childrenOfLoaders.has(child))
      .map((child) => [child.compilation.name, child.follow(entriesOf(child.compilation)).imports]);
  }

  private recordOf(module: Module): ModuleRecord | undefined {
    return storedIn(module, this.key);
  }

  private startRecord(module: Module): ModuleRecord {
    const { markedFiles } = this.state.ledger;
    const used =
      markedFiles.size > 0 ? fileDependenciesOf(module).filter((file) => markedFiles.has(file)) : [];
    return storeIn<ModuleRecord>(module, this.key, { imports: [], hasContext: false, markedFiles: used });
  }

  /** Makes a build without this plugin reject a module that the rules have shaped. */
  private requirePlugin(module: Module, { imports, hasContext }: ModuleRecord): void {
    if (!canVetCache(this.compilation) && (hasContext || imports.length > 0)) rebuildNextTime(module);
    if (!hasContext && imports.every(({ request, result }) => request === result)) return;
    dependOnValue(module, this.key, PLUGIN_PRESENT);
  }

  /** Every import that can be reached from `starts`. */
  private follow(starts: Dependency[]): Omit<ModuleRecord, 'markedFiles'> & { reached: Set<Module> } {
    const { moduleGraph } = this.compilation;
    const imports = new Map<string, HiddenImport>();
    const reached = new Set<Module>();
    let hasContext = false;
    const add = (hidden: HiddenImport): unknown => imports.set(JSON.stringify(hidden), hidden);
    const visit = (dependency: Dependency, origin?: Module): void => {
      const hidden = this.describe(dependency, origin);
      if (hidden) add(hidden);
      const module = moduleGraph.getResolvedModule(dependency);
      if (module) reached.add(module);
    };

    for (const dependency of starts) visit(dependency);
    for (const module of reached) {
      const record = this.recordOf(module);
      record?.imports.forEach(add);
      hasContext ||= 'resolveDependencies' in module || record?.hasContext === true;
      for (const { dependency } of moduleGraph.getOutgoingConnections(module)) {
        if (dependency) visit(dependency, module);
      }
    }
    return { reached, imports: [...imports.values()], hasContext };
  }

  private describe(dependency: Dependency, origin: Module | undefined): HiddenImport | undefined {
    const redirect = this.router.redirects.get(dependency);
    if (redirect) return { ...redirect.source, result: redirect.request };
    // The router let it pass, or `module.unsafeCache` answered for it. No rule touches it under these options.
    const { request, category } = dependency as Dependency & { request?: string };
    if (!request || !origin?.context) return undefined;
    return { request, context: origin.context, category, issuer: fileOf(origin), result: request };
  }

  private isStale(module: Module): boolean | Promise<boolean> {
    const record = this.recordOf(module);
    if (!record) return loadersOf(module).length > 0 && this.mayHaveHiddenImports(module);
    if (record.hasContext) return true;
    return record.imports.length + record.markedFiles.length > 0 && this.leadsElsewhere(module, record);
  }

  private async leadsElsewhere(module: Module, record: ModuleRecord): Promise<boolean> {
    const redirects = await Promise.all(record.imports.map((hidden) => this.router.replay(hidden)));
    if (redirects.some(({ request }, index) => request !== record.imports[index]!.result)) return true;
    this.replayed.set(
      module,
      redirects.map(({ effect }) => effect),
    );
    return false;
  }

  /** For a module that was built without this plugin, the files that it read are the only evidence. */
  private async mayHaveHiddenImports(module: Module): Promise<boolean> {
    const { options, limits } = this.state;
    const own = fileOf(module);
    const files = fileDependenciesOf(module).filter((file) => file !== own && !file.endsWith('package.json'));
    const isExtracted = loadersOf(module).some(({ path }) => path.includes('mini-css-extract-plugin'));
    if (isExtracted && options.swaps.some(({ request }) => request !== undefined)) return true;
    for (const file of files) {
      if (limits.some(({ directory }) => isWithin(directory, file))) return true;
      const source = { request: escapePath(file), context: this.state.root, issuer: own, category: '' };
      const { effect } = await this.router.replay(source);
      if (effect.swaps.length > 0 || effect.overlays.length > 0 || effect.replacement) return true;
    }
    return false;
  }
}
