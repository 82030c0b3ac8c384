import { sourceFileSystem } from '../../shared/files/files';
import { isWithin } from '../../shared/files/paths';
import { Audit } from '../../variants/audit';
import type { BuildResult, BuiltModule } from '../../variants/audit/buildResult';
import type { Diagnostic } from '../../variants/build/diagnostics';
import { definitionsOf } from '../../variants/build/definitions';
import type { View } from '../../variants/view';
import { ModuleDescriber } from './describeModules';
import { configuredTextOf, describeOutput, describeRuntime } from './describeOutput';
import type { Memory } from '../../plugins/module-swap/rspack/memory';
import { readingsIn } from './record';
import { NAME, type Compilation, type Compiler } from '../../plugins/module-swap/rspack/types';

/** The compilers of one config are all made before the first runs. */
const outputFolders = new Map<Auditor, string>();

/** Tells the audit of each build of a compiler. */
export class Auditor {
  private readonly audit: Audit;
  private modules: BuiltModule[] = [];
  private judged: BuildResult | undefined;

  constructor(
    private readonly compiler: Compiler,
    view: View,
    memory: Memory,
  ) {
    this.audit = new Audit(view);
    const describer = new ModuleDescriber(view.pipeline);
    const { hooks } = compiler;
    hooks.afterPlugins.tap(NAME, () => void outputFolders.set(this, compiler.outputPath));
    hooks.shutdown.tap(NAME, () => void outputFolders.delete(this));
    hooks.thisCompilation.tap(NAME, (root) => {
      if (this.judged) root.hooks.buildModule.tap(NAME, (module) => describer.forget(module));
      this.modules = [describeRuntime(root)];
    });
    hooks.compilation.tap(NAME, (compilation) => {
      const isChild = compilation.compiler !== compiler;
      compilation.hooks.optimizeChunkModules.tap({ name: NAME, stage: -1000 }, () => {
        const described = (isChild ? new ModuleDescriber(view.pipeline) : describer).describeAll(
          compilation,
          readingsIn(compilation, memory),
        );
        // A child's modules may be gone by the time of the audit.
        if (isChild) for (const module of described) module.content();
        this.modules = this.modules.concat(described);
      });
    });
  }

  judge(root: Compilation, view: View, served: string[]): Diagnostic[] {
    this.judged = {
      modules: this.modules,
      output: describeOutput(root, served),
      outputFolder: this.compiler.outputPath,
      served,
      configured: [...configuredTextOf(root), JSON.stringify(definitionsOf(view.variant))],
    };
    return this.audit.check(this.judged, view);
  }

  /** Older plugins add their files as late as the `emit` hook. */
  judgeLateFiles(root: Compilation, view: View): Diagnostic[] {
    const { output = [], served = [] } = this.judged ?? {};
    const known = new Set(output.map(({ name }) => name));
    return Object.keys(root.assets).every((name) => known.has(name)) ? [] : this.judge(root, view, served);
  }

  judgeLeftovers(root: Compilation): Diagnostic[] {
    const { outputFileSystem, outputPath, watchMode } = this.compiler;
    const disk = sourceFileSystem(outputFileSystem);
    // What a dev server keeps in memory is not deployed.
    if (disk !== (outputFileSystem as object) && watchMode) return [];
    const folder = root.getPath(outputPath, {});
    const isShared = [...outputFolders].some(([other, path]) => other !== this && isWithin(folder, path));
    const findings = this.audit.checkLeftovers(folder, Object.keys(root.assets), disk);
    return findings.filter(({ code }) => code !== 'leftover-files' || !isShared);
  }
}
