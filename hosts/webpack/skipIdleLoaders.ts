// Most files hold no directive and no key. One look at their bytes costs far less than running the loaders.
import type { Compiler, Module, NormalModule } from 'webpack';
import { recordIdleRun } from '../../shared/bundler/cache/guard';
import { ownLoaderAt } from '../../shared/bundler/chain';
import { moduleHooksOf } from '../../shared/bundler/internals/compilation';
import { languageOf } from '../../shared/text/languageOf';
import { isOfVariant } from './addLoaders';
import { pathOfResource, PLUGIN_NAME } from '../../plugins/modules';
import type { CurrentView } from '../webpack-rspack/driveBuild';

type Loaders = NormalModule['loaders'];

/** The loaders are put back afterwards, so that to every cache the module is one on which they ran and did nothing. */
export function skipIdleLoaders(compiler: Compiler, currentView: CurrentView): void {
  const areIdle = (file: string): boolean => {
    const { pipeline, disk } = currentView();
    try {
      // Through webpack's file system, which keeps the bytes for the build.
      return !pipeline.concerns(file, disk.fs.readFileSync(file));
    } catch {
      // The loaders report it.
      return false;
    }
  };

  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    const { beforeLoaders, readResource } = moduleHooksOf(compilation);
    const skipped = new Map<Module, [from: Loaders, taken: Loaders]>();

    beforeLoaders.tap({ name: PLUGIN_NAME, stage: Infinity }, (loaders, module) => {
      const first = loaders.findIndex(isOfVariant);
      // Another plugin, or a file-replace of the user's own, may give the loaders other bytes.
      const readsTheDisk =
        first >= 0 &&
        readResource?.for(undefined).taps.length === 1 &&
        loaders.every((one, index) => (index < first ? !ownLoaderAt(one.loader) : isOfVariant(one)));
      const file = pathOfResource(module.resource);
      // style-loader and its like write the chain into a request, which should not depend on a file's text.
      if (!readsTheDisk || languageOf(file) !== 'js' || !areIdle(file)) return;
      recordIdleRun(compilation, module, file, /(?<!\0)\?[^#]*/.exec(module.resource)?.[0] ?? '');
      skipped.set(module, [loaders, loaders.splice(first)]);
    });

    const putBack = (module: Module): void => {
      const [loaders, taken] = skipped.get(module) ?? [];
      if (skipped.delete(module)) loaders!.push(...taken!);
    };
    for (const hook of [compilation.hooks.succeedModule, compilation.hooks.failedModule])
      hook.tap({ name: PLUGIN_NAME, stage: -Infinity }, putBack);
  });
}
