import type { Compilation, Compiler } from 'webpack';
import { PLUGIN_NAME, toWebpackError } from '../../plugins/modules';
import { getOrCreate } from '../../shared/objects';
import type { Diagnostic } from '../../variants';
import { withChildren } from './children';

/** Tells the user of diagnostics, and keeps a build with an error among them from being written. */
export class Reporter {
  private readonly told = new WeakMap<Compilation, Set<string>>();
  private readonly failed = new WeakSet<Compilation>();

  constructor(
    compiler: Compiler,
    private readonly isStrict: boolean,
  ) {
    // In development, webpack writes its output in spite of errors.
    compiler.hooks.shouldEmit.tap({ name: PLUGIN_NAME, stage: -Infinity }, (compilation) =>
      this.hasFailed(compilation) ? false : undefined,
    );
  }

  add(root: Compilation, diagnostics: Diagnostic[]): void {
    const told = getOrCreate(this.told, root, () => new Set<string>());
    for (const { severity, problem } of diagnostics) {
      if (told.has(problem.message)) continue;
      told.add(problem.message);
      const isError = severity === 'error' || this.isStrict;
      if (isError) this.failed.add(root);
      (isError ? root.errors : root.warnings).push(toWebpackError(root, problem));
    }
  }

  /** For the `emit` hook, where it is too late to say no. An exception would end watch mode. */
  withholdOutputIfFailed(root: Compilation): void {
    if (this.hasFailed(root)) for (const name of Object.keys(root.assets)) root.deleteAsset(name);
  }

  /** On webpack, our loaders give their warnings to the module. Under `strict`, those become errors here. */
  private hasFailed(root: Compilation): boolean {
    for (const compilation of this.isStrict ? withChildren(root) : []) {
      const ours = compilation.warnings.filter(isOurs);
      if (ours.length === 0) continue;
      compilation.warnings = compilation.warnings.filter((warning) => !isOurs(warning));
      compilation.errors.push(...ours);
      this.failed.add(root);
    }
    return this.failed.has(root);
  }
}

/** A loader's warning is wrapped, and a disk cache keeps only its message and its stack, which ours lack. */
function isOurs(warning: Error): boolean {
  const { name, stack } = (warning as { warning?: Error }).warning ?? warning;
  return name === 'VariantError' || ('warning' in warning && stack === '');
}
