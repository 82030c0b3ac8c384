import type { LoadArgs, LoadResult, OnLoad, Plugin, PluginBuild } from './types';

/**
 * esbuild asks no further plugin once one has loaded a file, so loading one here would silently switch off theirs.
 * This notes the callbacks of the plugins that are still to be set up, and gives a function that asks them.
 */
export function overhearLoaders(later: Plugin[]): (args: LoadArgs) => Promise<LoadResult | undefined> {
  const loaders: { name: string; filter: RegExp; callback: OnLoad }[] = [];
  for (const plugin of later) {
    // eslint-disable-next-line @typescript-eslint/unbound-method -- It is put back before it is called.
    const { name, setup } = plugin;
    plugin.setup = (build) => {
      plugin.setup = setup;
      const onLoad: PluginBuild['onLoad'] = (options, callback) => {
        if ((options.namespace || 'file') === 'file')
          loaders.push({ name, filter: options.filter, callback });
        // For a file, it has been asked by the time that esbuild comes to it.
        (build as PluginBuild).onLoad(options, (args) =>
          args.namespace === 'file' ? undefined : callback(args),
        );
      };
      return plugin.setup({ ...build, onLoad });
    };
  }
  return async (args) => {
    for (const { name, filter, callback } of loaders) {
      const result = args.path.search(filter) === -1 ? undefined : await callback(args);
      if (result?.contents !== undefined || result?.errors?.length) return { pluginName: name, ...result };
    }
    return undefined;
  };
}
