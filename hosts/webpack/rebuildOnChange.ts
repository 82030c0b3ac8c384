import type { Compiler, Module } from 'webpack';
import { attach, guardCaches } from '../../shared/bundler/cache/guard';
import { attachmentOf } from '../../shared/bundler/cache/record';
import { PLUGIN_NAME } from '../../plugins/modules';

/** Rebuilds a cached module when `describe` gives other text than at its build. '' means that nothing applies to it. */
export function rebuildOnChange(
  compiler: Compiler,
  name: string,
  describe: (module: Module) => string,
): void {
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      const description = describe(module);
      if (description !== '') attach(compilation, module, name, description);
    });
  });
  guardCaches(compiler, (module) => describe(module) !== (attachmentOf(module, name) ?? ''));
}
