import type { Compilation, Compiler } from 'webpack';
import { sourceFileSystem } from '../../../shared/files/files';
import { isWithin } from '../../../shared/files/paths';
import { Audit } from '../../../variants/audit';
import type { BuiltModule, OutputFile } from '../../../variants/audit/buildResult';
import type { Diagnostic } from '../../../variants/build/diagnostics';
import { ChildMemory } from '../../webpack-rspack/children';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { Verdicts } from '../../webpack-rspack/verdicts';
import type { CurrentView } from '../../webpack-rspack/views';
import { ModuleDescriber } from './describeModules';
import { configuredTextOf, describeRuntime, OutputDescriber } from './describeOutput';

export interface AuditSettings {
  /** The paths that plugins took from the view in a build. */
  servedIn(compilation: Compilation): string[];
  /** False for a host that keeps more than its output in the output folder. */
  ownsOutputFolder: boolean;
}

/** The compilers of one config are all made before the first runs. */
const outputFolders = new Map<object, string>();

export function addAudit(
  compiler: Compiler,
  currentView: CurrentView,
  verdicts: Verdicts,
  settings: AuditSettings,
): void {
  const audit = new Audit(currentView());
  const modules = new ModuleDescriber(currentView().pipeline);
  const output = new OutputDescriber(modules);
  const memory = new ChildMemory<BuiltModule[]>();
  const judged = new WeakMap<Compilation, Set<OutputFile>>();

  const judge = (compilation: Compilation): void => {
    const files = output.describeAll(compilation);
    const before = judged.get(compilation);
    if (before && files.every((file) => before.has(file))) return;
    judged.set(compilation, new Set(files));
    const build = {
      modules: [describeRuntime(compilation), ...memory.all(compilation).flat()],
      output: files,
      outputFolder: compiler.outputPath,
      served: settings.servedIn(compilation),
      configured: configuredTextOf(compilation),
    };
    verdicts.add(compilation, audit.check(build, currentView()));
  };

  const judgeLeftovers = (compilation: Compilation): Diagnostic[] => {
    const { outputFileSystem } = compiler;
    const disk = sourceFileSystem(outputFileSystem);
    // What a dev server keeps in memory is not deployed.
    if (!settings.ownsOutputFolder || (disk !== (outputFileSystem as object) && compiler.watchMode))
      return [];
    const folder = compilation.getPath(compiler.outputPath, {});
    const findings = audit.checkLeftovers(folder, Object.keys(compilation.assets), disk);
    const isShared = [...outputFolders].some(([other, path]) => other !== key && isWithin(folder, path));
    // Files that `clean` keeps, and those of another compiler, are there on purpose.
    return findings.filter(
      ({ code }) => code !== 'leftover-files' || !(isShared || compiler.options.output.clean),
    );
  };

  const key = {};
  compiler.hooks.afterPlugins.tap(PLUGIN_NAME, () => void outputFolders.set(key, compiler.outputPath));
  compiler.hooks.shutdown?.tap(PLUGIN_NAME, () => void outputFolders.delete(key));

  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.optimizeChunkModules.tap({ name: PLUGIN_NAME, stage: -1000 }, () => {
      memory.set(compilation, modules.describeAll(compilation));
    });
  });
  // Later than every stage of processAssets, and than plugins that still add files in afterSeal.
  compiler.hooks.afterCompile.tap({ name: PLUGIN_NAME, stage: 1000 }, (compilation) => {
    if (compilation.compiler === compiler) judge(compilation);
  });
  // Older plugins add their files as late as this.
  compiler.hooks.emit.tap({ name: PLUGIN_NAME, stage: Infinity }, (compilation) => {
    judge(compilation);
    verdicts.add(compilation, judgeLeftovers(compilation));
    verdicts.withholdOutputIfFailed(compilation);
  });
}
