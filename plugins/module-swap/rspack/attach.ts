import fs from 'node:fs';
import nodePath from 'node:path';
import { VariantError } from '../../../shared/errors';
import { fingerprintOf } from '../../../shared/files/fingerprint';
import { isWithin } from '../../../shared/files/paths';
import { diagnose } from '../../../variants/layers/diagnostics';
import { createSwapState, type SwapState, type SwapRules } from '../swapState';
import { awaitedSuffixes } from '../awaitedSuffixes';
import { Contexts, pathsOfContexts } from './contexts';
import { ImportRouter, type Routed } from './importRouter';
import { interceptInput } from './inputFiles';
import { changesIn, memoryOf, type Memory } from './memory';
import { addProblems } from './problems';
import { listOverlays } from './overlayListing';
import type { Compilation, Compiler } from './types';

const PLUGIN = 'ModuleSwapPlugin';

/** The rules on one compiler and its children. */
export class Swapper {
  private readonly memory: Memory;
  private readonly topic: string;
  private current: { state: SwapState; listing: string[]; contexts: Contexts };

  constructor(
    private readonly compiler: Compiler,
    private readonly options: SwapRules,
    private readonly context: string,
  ) {
    const { hooks } = compiler;
    // Two of these plugins in one config must not read each other's records.
    this.topic = `swaps ${hooks.compilation.taps.filter(({ name }) => name === PLUGIN).length}`;
    this.memory = memoryOf(compiler);
    this.current = this.look();
    const hasFunction = options.swaps?.some(({ to }) => typeof to === 'function');
    this.memory.dependOn(() => (hasFunction ? undefined : fingerprintOf([options, this.current.listing])));

    interceptInput(compiler, 'modules', {
      paths: () => pathsOfContexts(this.state, this.current.listing, compiler.watchMode),
      fileSystemFor: (method, file) => this.current.contexts.fileSystemFor(method, file),
    });
    hooks.beforeRun.tap(PLUGIN, () => void (this.current = this.look()));
    this.followOverlays();

    // Child compilers inherit this tap.
    hooks.compilation.tap(PLUGIN, (compilation, { normalModuleFactory, contextModuleFactory }) => {
      const { state, listing, contexts } = this.current;
      contexts.tap(contextModuleFactory);
      if (state.options.swaps.length === 0 && state.overlays.isEmpty) return;
      new ImportRouter(state, listing, compilation, (issuer, request, routed, awaited) => {
        const { swaps, overlays, replacement } = routed.effect;
        if (routed.error ?? replacement ?? swaps.length + overlays.length > 0)
          this.memory.remember(issuer, this.topic, request, routed);
        for (const file of awaited) this.memory.awaited.add(file);
      }).tap(normalModuleFactory);
    });
  }

  get state(): SwapState {
    return this.current.state;
  }

  /** Completes the ledger with what earlier builds did for cached modules. Gives the imports that failed. */
  settle(compilation: Compilation): VariantError[] {
    const { memory, topic } = this;
    const { ledger } = this.state;
    const routes = [...memory.recall<Routed>(topic, compilation).values()].flat();
    for (const { effect } of routes) ledger.add(effect);
    for (const [index, names] of ledger.limits)
      for (const name of names) memory.remember('', `${topic} limits`, `${index} ${name}`, [index, name]);
    for (const [index, name] of memory.recall<[number, string]>(`${topic} limits`, compilation).get('') ?? [])
      ledger.addLimited(index, name);
    return [...new Set(routes.flatMap(({ error }) => error ?? []))].map((error) => new VariantError(error));
  }

  private look(): Swapper['current'] {
    // Node's own file system, since the compiler's still remembers the last build when the next is prepared.
    const state = createSwapState(this.options, this.compiler.options.resolve.symlinks, fs, this.context);
    return { state, listing: listOverlays(state), contexts: new Contexts(state) };
  }

  /** Rspack resolves an import again only when a file at one of its ends has changed, so all are said to have. */
  private followOverlays(): void {
    const { compiler, memory } = this;
    let last: Compilation | undefined;
    compiler.hooks.afterCompile.tap(PLUGIN, (compilation) => {
      if (compilation.compiler !== compiler || !compiler.watchMode) return;
      last = compilation;
      const { overlays, disk } = this.state;
      for (const { to } of overlays.layers)
        (disk.stat(to) === 'folder' ? compilation.contextDependencies : compilation.missingDependencies).add(
          to,
        );
      for (const file of awaitedSuffixes(compilation.modules, this.state)) memory.awaited.add(file);
      compilation.missingDependencies.addAll(memory.awaited);
    });
    compiler.hooks.watchRun.tap(PLUGIN, () => {
      const before = this.current.listing;
      this.current = this.look();
      const hasArrived = changesIn(compiler).some((file) => memory.awaited.has(file));
      if (!last || (!hasArrived && before.join('\0') === this.current.listing.join('\0'))) return;
      const { layers } = this.state.overlays;
      const isSource = (file: string): boolean =>
        !file.includes(`${nodePath.sep}node_modules${nodePath.sep}`) ||
        layers.some(({ from, to }) => isWithin(from, file) || isWithin(to, file));
      const all = [...last.fileDependencies, ...last.contextDependencies].filter(isSource);
      compiler.modifiedFiles = new Set([...(compiler.modifiedFiles ?? []), ...all]);
      memory.awaited.clear();
      memory.forget(`${this.topic} limits`);
    });
  }
}

/** ModuleSwapPlugin by itself. `onState` is told the state of each compilation. */
export function attach(
  compiler: Compiler,
  options: SwapRules,
  context: string,
  onState: (compilation: Compilation, state: SwapState) => void,
): void {
  const swapper = new Swapper(compiler, options, context);
  compiler.hooks.compilation.tap(PLUGIN, (compilation) => onState(compilation, swapper.state));
  compiler.hooks.thisCompilation.tap(PLUGIN, (compilation) => {
    compilation.hooks.processAssets.tap(
      { name: PLUGIN, stage: -Infinity },
      () => void swapper.settle(compilation),
    );
    // A plugin's child compiler may have run since.
    compilation.hooks.afterSeal.tap(PLUGIN, () => {
      const failures = swapper.settle(compilation);
      const { errors, warnings } = diagnose(swapper.state);
      addProblems(compilation, [...failures, ...errors], warnings);
    });
  });
}
