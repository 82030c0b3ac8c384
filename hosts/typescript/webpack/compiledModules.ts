import type { Compilation, Compiler, Module } from 'webpack';
import { attach, guardCaches } from '../../../shared/bundler/cache/guard';
import { attachmentOf } from '../../../shared/bundler/cache/record';
import { isWebpack5 } from '../../../shared/bundler/internals/compilation';
import { VariantError } from '../../../shared/errors';
import { crypto, lazy } from '../../../shared/libraries';
import type { TsFileSystem } from '../compiler/fileSystem';
import { PLUGIN_NAME } from '../../../plugins/modules';
import type { CurrentView } from '../../webpack-rspack/driveBuild';
import { wasCompiledWithTypes } from './toolInternals';

interface Compiled {
  /** The variant's key; the compiler's own if the key does not tell all. */
  owner: string;
  usedSwaps: number[];
}

export type MarkSwapUsed = (compilation: Compilation, index: number) => void;

const ATTACHMENT = 'types';

/**
 * What TypeScript makes of a file can depend on any other, and ts-loader reports errors and emits declarations only
 * if it runs. So a module that is put in the returned set is reused by the same variant alone.
 */
export function keepCompiledModules(
  compiler: Compiler,
  currentView: CurrentView,
  checked: () => TsFileSystem | undefined,
  markSwapUsed: MarkSwapUsed,
): WeakSet<object> {
  const modules = new WeakSet<object>();
  const thisCompiler = lazy(() => crypto().randomUUID());
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      const fileSystem = modules.delete(module) && checked();
      if (!fileSystem) return;
      const owner = fileSystem.isVolatile ? thisCompiler() : currentView().key;
      attach(compilation, module, ATTACHMENT, {
        owner,
        usedSwaps: [...fileSystem.usedSwaps],
      } satisfies Compiled);
    });
    // An import of types or of a `const enum` is gone by the time that webpack follows the others.
    compilation.hooks.finishModules.tap(PLUGIN_NAME, (all) => {
      for (const module of currentView().variant.swaps ? all : [])
        for (const index of attachmentOf<Compiled>(module, ATTACHMENT)?.usedSwaps ?? [])
          markSwapUsed(compilation, index);
    });
  });
  guardCaches(compiler, (module) => {
    const { owner } = attachmentOf<Compiled>(module, ATTACHMENT) ?? {};
    return owner !== undefined && owner !== currentView().key && owner !== thisCompiler();
  });
  return modules;
}

/** A warning if ts-loader compiled with types out of our reach: version 8, or one in a wrapper. */
export function findUnserved(compilation: Compilation, variant: string): VariantError[] {
  // Rspack keeps no attachments to tell by.
  if (!isWebpack5(compilation)) return [];
  const isUnserved = (module: Module): boolean =>
    wasCompiledWithTypes(module) && !attachmentOf(module, ATTACHMENT);
  if (![...compilation.modules].some(isUnserved)) return [];
  const reason = `ts-loader took types and const enums from the files as they are written, and not from variant "${variant}".`;
  return [
    new VariantError(`${reason} Name ts-loader 9 or later in the rule, or set \`transpileOnly: true\`.`),
  ];
}
