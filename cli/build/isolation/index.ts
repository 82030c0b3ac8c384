import type { Compilation, Compiler } from 'webpack';
import { withChildren } from '../../../hosts/webpack-rspack/children';
import { fileOf } from '../../../plugins/modules';
import { loadersOf } from '../../../shared/bundler/internals/buildInfo';
import { ConfigModules } from './configModules';
import { Environment } from './environment';
import { Globals } from './globals';
import { reasonToIsolateAfter } from './statefulPackages';
import { WrittenFiles } from './writtenFiles';

const NAME = 'variant-loaders build';

/**
 * Watches the routes by which a variant's name can reach code that does not run again for the next variant: the
 * environment, a module, a global and a file. Once one is taken, this process may build no further variant.
 */
export class Isolation {
  private readonly modules = new ConfigModules();
  private readonly environment = new Environment(this.modules);
  private readonly globals = new Globals();
  private readonly writtenFiles: WrittenFiles;
  private readonly moduleFiles = new Set<string | undefined>();
  private isPlanning = true;
  private reason: string | undefined;

  constructor(root: string) {
    this.writtenFiles = new WrittenFiles(root);
  }

  async runConfig<T>(variant: string, run: () => Promise<T>): Promise<T> {
    const configs = await this.modules.enter(() => this.environment.enter(variant, run));
    // A build adds globals of its own.
    if (this.isPlanning) this.globals.compare();
    return configs;
  }

  afterAllConfigs(outputFolders: string[]): string | undefined {
    this.isPlanning = false;
    this.writtenFiles.find(outputFolders);
    return this.findReason();
  }

  /** The variant's config has just run. */
  beforeBuild(): string | undefined {
    const isOnlyModule = (file: string): boolean =>
      this.moduleFiles.has(file) && !this.modules.hasToolRunProjectCode;
    return this.findReason() ?? this.writtenFiles.findReasonToIsolate(isOnlyModule);
  }

  watch({ hooks }: Compiler): void {
    hooks.make.tap({ name: NAME, stage: -Infinity }, () => void this.environment.compilersAtWork++);
    hooks.thisCompilation.tap(NAME, (compilation) => {
      compilation.hooks.finishModules.tap(NAME, () => void this.environment.compilersAtWork--);
      compilation.hooks.succeedModule.tap(NAME, (module) => {
        for (const entry of loadersOf(module)) this.reason ??= reasonToIsolateAfter(entry);
      });
    });
  }

  afterBuild(compilations: Compilation[]): string | undefined {
    this.environment.compilersAtWork = 0;
    for (const { modules } of compilations.flatMap(withChildren))
      for (const module of modules) this.moduleFiles.add(fileOf(module));
    return this.findReason();
  }

  private findReason(): string | undefined {
    return (
      this.reason ??
      this.modules.findReasonToIsolate() ??
      this.environment.findReasonToIsolate() ??
      this.globals.findReasonToIsolate()
    );
  }
}
