import type { Compiler, Dependency, Module } from 'webpack';
import { getOrCreate } from '../../shared/objects';

type Webpack = Compiler['webpack'];

/** What the request resolves to. No rule or loader applies to it. */
export interface ConfigModule extends Module {
  code: string;
}

type ConfigModuleClass = new (request: string, code: string) => ConfigModule;

const classes = new WeakMap<Webpack, ConfigModuleClass>();

export const configModuleId = (request: string): string => `runtime config ${request}`;

export function createConfigModule(webpack: Webpack, request: string, code: string): ConfigModule {
  return new (getOrCreate(classes, webpack, () => defineClass(webpack)))(request, code);
}

// The base class comes from the compiler, so the class cannot exist before there is one.
function defineClass(webpack: Webpack): ConfigModuleClass {
  const sourceTypes = new Set(['javascript']);

  /** Keeps webpack from mangling keys, and from repeating our errors about missing ones. */
  class UnknownExports extends webpack.dependencies.NullDependency {
    override getExports(): ReturnType<Dependency['getExports']> {
      return { exports: true, canMangle: false };
    }
  }

  class RuntimeConfigModule extends webpack.Module {
    constructor(
      private readonly configRequest: string,
      public code: string,
    ) {
      super('javascript/dynamic');
    }

    override identifier(): string {
      return configModuleId(this.configRequest);
    }

    override readableIdentifier(): string {
      return this.identifier();
    }

    override libIdent(): string {
      return `runtime-config/${this.configRequest}`;
    }

    override getSourceTypes(): Set<string> {
      return sourceTypes;
    }

    override size(): number {
      return this.code.length;
    }

    override needBuild(...[, callback]: Parameters<Module['needBuild']>): void {
      callback(null, true);
    }

    override build(...[, , , , callback]: Parameters<Module['build']>): void {
      // As for a JSON file, the default export is the whole object.
      this.buildMeta = { exportsType: 'default', defaultObject: 'redirect' };
      this.buildInfo = { strict: true };
      this.clearDependenciesAndBlocks();
      this.addDependency(new UnknownExports());
      callback();
    }

    override updateCacheModule(fresh: Module): void {
      super.updateCacheModule(fresh);
      this.code = (fresh as ConfigModule).code;
    }

    override updateHash(...[hash, context]: Parameters<Module['updateHash']>): void {
      hash.update(this.code);
      super.updateHash(hash, context);
    }

    override codeGeneration(): ReturnType<Module['codeGeneration']> {
      return {
        sources: new Map([['javascript', new webpack.sources.RawSource(this.code)]]),
        runtimeRequirements: new Set([webpack.RuntimeGlobals.module]),
      };
    }
  }

  // There is nothing to save by keeping it in the file system cache.
  webpack.util.serialization.registerNotSerializable(RuntimeConfigModule);
  return RuntimeConfigModule;
}
