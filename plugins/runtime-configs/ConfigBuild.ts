import type { Compilation, Module } from 'webpack';
import { rebuildNextTime } from '../../shared/bundler/internals/buildInfo';
import { VariantError } from '../../shared/errors';
import { lazy } from '../../shared/libraries';
import { compilesLazily, hasUncompiledModules } from '../lazyCompilation';
import { addConfigChunks, filePattern } from './configChunks';
import { configModuleId, createConfigModule, type ConfigModule } from './configModule';
import { evaluateImports, type NormalModuleFactory } from './evaluateImports';
import { findReads, type Read } from './findReads';
import { fillSlot, readSlot, slotName } from './handover';
import { inlineReads } from './inlineReads';
import { keepBarrelsWhole } from './keepBarrelsWhole';
import { toJson, toParseCall } from './literals';
import { errorAt, missingKeyErrors } from './missingKeys';
import { isLive, neededKeys } from './neededKeys';
import { PLUGIN_NAME, type RuntimeConfig } from './schema';

const inlineCode = (config: object, keys?: Set<string>): string =>
  `module.exports = ${toParseCall(toJson(config, keys))};\n`;

/** One instance's work in one build: the root compilation and its children, which share the root's config chunks. */
export class ConfigBuild {
  private readonly inlined: object | undefined;
  private readonly moduleCode: () => string;
  private readonly liveReads: Read[] = [];
  private readonly modulesBeingBuilt = new Set<Module>();
  private readonly possibleParents = new Set<Module>();
  private isImported = false;
  private written: { keys: Set<string> | undefined } | undefined;

  constructor(
    private readonly root: Compilation,
    private readonly request: string,
    private readonly configs: RuntimeConfig[],
    inline: string | undefined,
  ) {
    const inlined = (this.inlined = configs.find(({ name }) => name === inline)?.config);
    // Lazy, because webpack cannot fill in a file name template this early.
    this.moduleCode = lazy(inlined ? () => inlineCode(inlined) : this.setUpChunks());
    this.rebuildParentsOfChildren();
    root.hooks.afterSeal.tap(PLUGIN_NAME, () => this.warnIfUnused());
  }

  attach(compilation: Compilation, factory: NormalModuleFactory): void {
    // Ahead of externals, which often claim every request that is not a path.
    factory.hooks.factorize.tap({ name: PLUGIN_NAME, stage: -100 }, ({ request }) => {
      if (request !== this.request) return undefined;
      if (compilation !== this.root)
        this.modulesBeingBuilt.forEach((module) => this.possibleParents.add(module));
      return createConfigModule(this.root.compiler.webpack, request, this.moduleCode());
    });
    evaluateImports(compilation, factory, this.request, this.valuesForParser());

    // After webpack has found out what each module exports.
    compilation.hooks.finishModules.tap({ name: PLUGIN_NAME, stage: 1000 }, () => {
      const module = compilation.findModule(configModuleId(this.request)) as ConfigModule | undefined;
      if (!module) return;
      this.isImported = true;
      const reads = findReads(compilation, module);
      // By default, the errors of a child compilation are counted but not shown.
      this.root.errors.push(...missingKeyErrors(compilation, reads, this.request, this.configs));
      keepBarrelsWhole(reads);
      compilation.hooks.afterChunks.tap(PLUGIN_NAME, () => this.supply(compilation, module, reads));
    });
  }

  /** Gives the code that reads what the chunks leave behind. */
  private setUpChunks(): () => string {
    const { root, request, configs } = this;
    const slot = slotName(root, request, configs);
    addConfigChunks(root, {
      configs,
      render: ({ config }) => {
        this.written ??= { keys: this.keysFor(this.liveReads) };
        return fillSlot(slot, request, toJson(config, this.written.keys));
      },
    });
    return () => {
      const files = configs.map(({ name }) => filePattern(root, name));
      return readSlot(slot, request, files);
    };
  }

  /** A read that the parser folds leaves no dependency, so keys that need an error are kept from it. */
  private valuesForParser(): object | undefined {
    const isInAll = ([key]: [string, unknown]): boolean =>
      this.configs.every(({ config }) => Object.hasOwn(config, key));
    return this.inlined && Object.fromEntries(Object.entries(this.inlined).filter(isInAll));
  }

  private supply(compilation: Compilation, module: ConfigModule, reads: Read[]): void {
    const live = (candidates: Read[]): Read[] => candidates.filter((read) => isLive(compilation, read));
    if (this.inlined) {
      // Writing values into the readers gives every module a new hash when one read changes, and so forces a reload.
      const remaining = this.growsWhileRunning() ? reads : inlineReads(compilation, reads, this.inlined);
      module.code = inlineCode(this.inlined, this.keysFor(live(remaining)));
    } else if (this.written) {
      this.rejectLateReads(compilation, live(reads), this.written.keys);
    } else {
      for (const read of live(reads)) this.liveReads.push(read);
    }
  }

  /** A running app keeps the config that it loaded, while hot updates bring it code that reads other keys. */
  private keysFor(reads: Read[]): Set<string> | undefined {
    return this.growsWhileRunning() ? undefined : neededKeys(reads);
  }

  private growsWhileRunning(): boolean {
    const { compiler } = this.root;
    // The dev server applies the plugin without listing it in the options.
    const isHot = compiler.hooks.compilation.taps.some(({ name }) => name === 'HotModuleReplacementPlugin');
    return isHot || compilesLazily(compiler);
  }

  private rejectLateReads(compilation: Compilation, reads: Read[], keys: Set<string> | undefined): void {
    const late = keys && reads.find(({ key }) => key === undefined || !keys.has(key));
    if (!late) return;
    const what = late.key === undefined ? 'keys that it may read' : `"${late.key}"`;
    const reason =
      `This file is compiled after the config chunks of ${this.request} were written without ${what}. ` +
      'Read the same in the app, or make this file an entry point.';
    this.root.errors.push(errorAt(compilation, late, reason));
  }

  /** A loader's child compiler does not run for a cached module, and its reads would go unseen. */
  private rebuildParentsOfChildren(): void {
    this.root.hooks.buildModule.tap(PLUGIN_NAME, (module) => void this.modulesBeingBuilt.add(module));
    this.root.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      this.modulesBeingBuilt.delete(module);
      // webpack does not say which module started a child compiler.
      if (this.possibleParents.has(module)) rebuildNextTime(module);
    });
  }

  private warnIfUnused(): void {
    if (this.isImported || this.root.errors.length > 0 || hasUncompiledModules(this.root)) return;
    const reason = `${PLUGIN_NAME}: nothing imports ${this.request}. Check that request is spelled as in the imports.`;
    this.root.warnings.push(new VariantError(reason));
  }
}
