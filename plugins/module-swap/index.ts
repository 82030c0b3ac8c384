import type { Compilation, Compiler } from 'webpack';
import { loadOwnFile } from '../../shared/libraries';
import { validateOptions } from '../../shared/options/validateOptions';
import { isRspack, requireWebpack5 } from '../requireWebpack5';
import type { Replacement } from '../../variants/report';
import type { Ledger } from '../../variants/layers/ledger';
import { schema, type ModuleSwapOptions } from '../../variants/layers/schema';

export type { Replacement };

/** Replaces whole modules, lays folders over others, and narrows imports that have an expression. */
export class ModuleSwapPlugin {
  private readonly options: ModuleSwapOptions;
  private readonly ledgers = new WeakMap<Compilation, Ledger>();

  constructor(options: ModuleSwapOptions = {}) {
    this.options = validateOptions(schema, options);
  }

  apply(compiler: Compiler): void {
    this.applyFrom(compiler, compiler.context);
  }

  /** As `apply`, with the options' paths starting at `context`. */
  applyFrom(compiler: Compiler, context: string): void {
    if (!isRspack(compiler)) requireWebpack5(compiler, 'ModuleSwapPlugin');
    const { swaps = [], overlays = [], limits = [] } = this.options;
    if (swaps.length + overlays.length + limits.length === 0) return;
    // Loaded late, as the package's root is also imported by builds that use only the loaders.
    const file = isRspack(compiler) ? 'rspack/attach.js' : 'attach.js';
    const { attach } = loadOwnFile<typeof import('./attach')>(`${__dirname}/${file}`);
    attach(compiler, this.options, context, (compilation, { ledger }) =>
      this.ledgers.set(compilation, ledger),
    );
  }

  /** The modules replaced in a compilation and its children, sorted. Complete from `processAssets` on. */
  replacementsIn(compilation: Compilation): Replacement[] {
    return this.ledgers.get(compilation)?.replacements() ?? [];
  }

  /**
   * Says that a loader used an overlay's file (an absolute path) that webpack never resolved.
   * Cached builds remember it if the loader also declares the file as a dependency.
   */
  markOverlayUsed(compilation: Compilation, file: string): void {
    this.ledgers.get(compilation)?.markedFiles.add(file);
  }

  /** For a swap that an import matched before webpack saw it, such as one of types. */
  markSwapUsed(compilation: Compilation, index: number): void {
    this.ledgers.get(compilation)?.swaps.add(index);
  }
}
