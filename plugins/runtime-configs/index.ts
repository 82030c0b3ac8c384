import type { Compilation, Compiler } from 'webpack';
import { VariantError } from '../../shared/errors';
import { loadOwnFile } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import { invalidOptions, validateOptions } from '../../shared/options/validateOptions';
import { tooOld } from '../requireVersion';
import { requireWebpack5 } from '../requireWebpack5';
import type { ConfigBuild } from './ConfigBuild';
import { hooksOf, type RuntimeConfigsHooks } from './hooks';
import { createConfigLoader } from './loadConfigs';
import { PLUGIN_NAME, schema, type RuntimeConfig, type RuntimeConfigsOptions } from './schema';

export type { RuntimeConfig, RuntimeConfigsHooks, RuntimeConfigsOptions };

const requestsByCompiler = new WeakMap<Compiler, Set<string>>();

/** One bundle for all environments, and a small file of config values for each. */
export class RuntimeConfigsPlugin {
  private readonly options: RuntimeConfigsOptions;
  private readonly loadConfigs: () => RuntimeConfig[];

  constructor(options: RuntimeConfigsOptions) {
    this.options = validateOptions(schema, options ?? {});
    this.loadConfigs = createConfigLoader(this.options);
  }

  static getHooks(compilation: Compilation): RuntimeConfigsHooks {
    return hooksOf(compilation);
  }

  apply(compiler: Compiler): void {
    requireWebpack5(compiler, PLUGIN_NAME);
    const { request, inline } = this.options;
    // Config chunks need it; a config that is compiled in does not.
    if (inline === undefined && !compiler.webpack.util.runtime) throw tooOld(compiler, PLUGIN_NAME);
    const requests = getOrCreate(requestsByCompiler, compiler, () => new Set<string>());
    if (requests.has(request))
      throw invalidOptions(PLUGIN_NAME, `two instances have the request ${request}. Merge their configs.`);
    requests.add(request);

    // Child compilers inherit `compilation` but not `thisCompilation`.
    let build: ConfigBuild | undefined;
    compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
      build = this.startBuild(compilation);
    });
    compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation, { normalModuleFactory }) => {
      build?.attach(compilation, normalModuleFactory);
    });
  }

  private startBuild(compilation: Compilation): ConfigBuild {
    const { request, inline } = this.options;
    // Loaded late, as the package's root is also imported by builds that do not use this plugin.
    const { ConfigBuild } = loadOwnFile<typeof import('./ConfigBuild')>(`${__dirname}/ConfigBuild.js`);
    try {
      return new ConfigBuild(compilation, request, this.loadConfigs(), inline);
    } catch (error) {
      if (!(error instanceof VariantError)) throw error;
      compilation.errors.push(error);
      // The request still resolves, so that this is the only error.
      return new ConfigBuild(compilation, request, [], undefined);
    }
  }
}
