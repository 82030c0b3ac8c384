import type { Compilation, Compiler } from 'webpack';
import { hasUncompiledModules } from '../lazyCompilation';
import { awaitedSuffixes } from './awaitedSuffixes';
import { tapContexts } from './contexts';
import { diagnose } from '../../variants/layers/diagnostics';
import { HiddenImports, type HiddenImport } from './hiddenImports';
import { ImportRouter } from './importRouter';
import { createSwapState, type SwapState, type SwapRules } from './swapState';
import { SettledImports } from './settledImports';

const NAME = 'ModuleSwapPlugin';

interface Attachment {
  state: SwapState;
  router: ImportRouter;
  hidden: HiddenImports;
}

/** Hooks into a compiler and its children. `onState` is told the state of each compilation.
 * Unless it `diagnoses`, the caller speaks for the rules that matched nothing. */
export function attach(
  compiler: Compiler,
  options: SwapRules,
  context: string,
  onState: (compilation: Compilation, state: SwapState) => void,
  diagnoses = true,
): void {
  // Two of these plugins in one config must not read each other's records.
  const key = `variantLoadersSwap${compiler.hooks.compilation.taps.filter(({ name }) => name === NAME).length}`;
  const attachments = new WeakMap<Compilation, Attachment>();
  const pluginImports = new Map<string | undefined, HiddenImport[]>();
  const settled = new SettledImports();

  // Child compilers inherit this tap.
  compiler.hooks.compilation.tap(NAME, (compilation, { normalModuleFactory, contextModuleFactory }) => {
    const { parentCompilation } = compilation.compiler;
    const parent = parentCompilation && attachments.get(parentCompilation);
    const state =
      parent?.state ??
      createSwapState(options, compiler.options.resolve.symlinks, compilation.inputFileSystem, context);
    if (!parent) settled.start(compilation);
    const router = new ImportRouter(state, compilation, normalModuleFactory, settled);
    const hidden = new HiddenImports(state, compilation, router, key);
    tapContexts(state, contextModuleFactory);
    attachments.set(compilation, { state, router, hidden });
    onState(compilation, state);

    compilation.hooks.finishModules.tap(NAME, () => {
      for (const { effect } of router.redirects.values()) state.ledger.add(effect);
      hidden.finish();
      watchOverlays(state, compilation);
    });
    if (parent) return void parent.hidden.children.push(hidden);
    // A plugin's child compiler may start, and end, after the parent's modules are finished.
    compilation.hooks.processAssets.tapPromise({ name: NAME, stage: -Infinity }, () =>
      countSkippedChildren({ state, router, hidden }, pluginImports),
    );
  });

  compiler.hooks.afterCompile.tap(NAME, (compilation) => {
    if (compilation.compiler !== compiler) return;
    settled.finish(compilation);
    const { state, hidden } = attachments.get(compilation)!;
    for (const [name, imports] of hidden.ofPlugins()) pluginImports.set(name, imports);
    if (!diagnoses) return;
    const { errors, warnings } = diagnose(state, !hasUncompiledModules(compilation));
    compilation.errors.push(...errors);
    compilation.warnings.push(...warnings);
  });
}

/** In watch mode html-webpack-plugin reuses its last result, and does not run its child compiler. */
async function countSkippedChildren(
  { state, router, hidden }: Attachment,
  known: Map<string | undefined, HiddenImport[]>,
): Promise<void> {
  const started = new Set(hidden.children.map(({ compilation }) => compilation.name));
  const skipped = [...known].flatMap(([name, imports]) => (started.has(name) ? [] : imports));
  for (const outcome of await Promise.allSettled(skipped.map((source) => router.replay(source)))) {
    if (outcome.status === 'fulfilled') state.ledger.add(outcome.value.effect);
  }
}

function watchOverlays(state: SwapState, compilation: Compilation): void {
  const { overlays, disk } = state;
  for (const { to } of overlays.layers) {
    const exists = disk.stat(to) === 'folder';
    (exists ? compilation.contextDependencies : compilation.missingDependencies).add(to);
  }
  if (compilation.compiler.watchMode)
    compilation.missingDependencies.addAll(awaitedSuffixes(compilation.modules, state));
}
