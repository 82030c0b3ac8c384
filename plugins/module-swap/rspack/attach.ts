import fs from 'node:fs';
import nodePath from 'node:path';
import { VariantError } from '../../../shared/errors';
import { fingerprintOf } from '../../../shared/files/fingerprint';
import { isWithin } from '../../../shared/files/paths';
import { diagnose } from '../../../variants/layers/diagnostics';
import { createSession, type Session, type SwapRules } from '../session';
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
  private state: { session: Session; listing: string[]; contexts: Contexts };

  constructor(
    private readonly compiler: Compiler,
    private readonly options: SwapRules,
    private readonly context: string,
  ) {
    const { hooks } = compiler;
    // Two of these plugins in one config must not read each other's records.
    this.topic = `swaps ${hooks.compilation.taps.filter(({ name }) => name === PLUGIN).length}`;
    this.memory = memoryOf(compiler);
    this.state = this.look();
    const hasFunction = options.swaps?.some(({ to }) => typeof to === 'function');
    this.memory.dependOn(() => (hasFunction ? undefined : fingerprintOf([options, this.state.listing])));

    interceptInput(compiler, 'modules', {
      paths: () => pathsOfContexts(this.session, this.state.listing, compiler.watchMode),
      fileSystemFor: (method, file) => this.state.contexts.fileSystemFor(method, file),
    });
    hooks.beforeRun.tap(PLUGIN, () => void (this.state = this.look()));
    this.followOverlays();

    // Child compilers inherit this tap.
    hooks.compilation.tap(PLUGIN, (compilation, { normalModuleFactory, contextModuleFactory }) => {
      const { session, listing, contexts } = this.state;
      contexts.tap(contextModuleFactory);
      if (session.options.swaps.length + session.options.overlays.length === 0) return;
      new ImportRouter(session, listing, compilation, (issuer, request, routed, awaited) => {
        const { swaps, overlays } = routed.effect;
        if (routed.error ?? swaps.length + overlays.length > 0)
          this.memory.remember(issuer, this.topic, request, routed);
        for (const file of awaited) this.memory.awaited.add(file);
      }).tap(normalModuleFactory);
    });
  }

  get session(): Session {
    return this.state.session;
  }

  /** Completes the ledger with what earlier builds did for cached modules. Gives the imports that failed. */
  settle(compilation: Compilation): VariantError[] {
    const { memory, topic } = this;
    const { ledger } = this.session;
    const routes = [...memory.recall<Routed>(topic, compilation).values()].flat();
    for (const { effect } of routes) ledger.add(effect);
    for (const [index, names] of ledger.limits)
      for (const name of names) memory.remember('', `${topic} limits`, `${index} ${name}`, [index, name]);
    for (const [index, name] of memory.recall<[number, string]>(`${topic} limits`, compilation).get('') ?? [])
      ledger.addLimited(index, name);
    return [...new Set(routes.flatMap(({ error }) => error ?? []))].map((error) => new VariantError(error));
  }

  private look(): Swapper['state'] {
    // Node's own file system, since the compiler's still remembers the last build when the next is prepared.
    const source = { compiler: this.compiler, inputFileSystem: fs };
    const session = createSession(this.options, source as never, this.context);
    return { session, listing: listOverlays(session), contexts: new Contexts(session) };
  }

  /** Rspack resolves an import again only when a file at one of its ends has changed, so all are said to have. */
  private followOverlays(): void {
    const { compiler, memory } = this;
    let last: Compilation | undefined;
    compiler.hooks.afterCompile.tap(PLUGIN, (compilation) => {
      if (compilation.compiler !== compiler || !compiler.watchMode) return;
      last = compilation;
      const { overlays, disk } = this.session;
      for (const { to } of overlays.layers)
        (disk.stat(to) === 'folder' ? compilation.contextDependencies : compilation.missingDependencies).add(
          to,
        );
      compilation.missingDependencies.addAll(memory.awaited);
    });
    compiler.hooks.watchRun.tap(PLUGIN, () => {
      const before = this.state.listing;
      this.state = this.look();
      const hasArrived = changesIn(compiler).some((file) => memory.awaited.has(file));
      if (!last || (!hasArrived && before.join('\0') === this.state.listing.join('\0'))) return;
      const { layers } = this.session.overlays;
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

/** ModuleSwapPlugin by itself. `onSession` is told the state of each compilation. */
export function attach(
  compiler: Compiler,
  options: SwapRules,
  context: string,
  onSession: (compilation: Compilation, session: Session) => void,
): void {
  const swapper = new Swapper(compiler, options, context);
  compiler.hooks.compilation.tap(PLUGIN, (compilation) => onSession(compilation, swapper.session));
  compiler.hooks.thisCompilation.tap(PLUGIN, (compilation) => {
    compilation.hooks.processAssets.tap(
      { name: PLUGIN, stage: -Infinity },
      () => void swapper.settle(compilation),
    );
    // A plugin's child compiler may have run since.
    compilation.hooks.afterSeal.tap(PLUGIN, () => {
      const failures = swapper.settle(compilation);
      const { errors, warnings } = diagnose(swapper.session);
      addProblems(compilation, [...failures, ...errors], warnings);
    });
  });
}
