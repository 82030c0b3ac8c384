import type { Compilation, Compiler } from 'webpack';
import { getOrCreate } from '../../shared/objects';
import type { Diagnostic } from '../../variants/build/diagnostics';
import { withChildren } from './children';
import { PLUGIN_NAME, toWebpackError } from '../../plugins/modules';

/** Tells the user of findings, and keeps a build with an error among them from being written. */
export class Verdicts {
  private readonly findings = new WeakMap<Compilation, Map<string, Diagnostic>>();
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

  add(root: Compilation, findings: Diagnostic[]): void {
    const known = getOrCreate(this.findings, root, () => new Map<string, Diagnostic>());
    for (const finding of findings) {
      const { severity, problem } = finding;
      // Evidence adds nothing to an error that already says why the file was read as it was written.
      const isTold =
        finding.code === 'excluded-text' &&
        [...known.values()].some((one) => one.severity === 'error' && one.problem.path === problem.path);
      if (isTold || known.has(problem.message)) continue;
      known.set(problem.message, finding);
      if (severity === 'error') this.failed.add(root);
      (severity === 'error' ? root.errors : root.warnings).push(toWebpackError(root, problem));
    }
  }

  of(root: Compilation): Diagnostic[] {
    return [...(this.findings.get(root)?.values() ?? [])];
  }

  /** For the `emit` hook, where it is too late to say no. An exception would end watch mode. */
  withholdOutputIfFailed(root: Compilation): void {
    if (this.hasFailed(root)) for (const name of Object.keys(root.assets)) root.deleteAsset(name);
  }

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
