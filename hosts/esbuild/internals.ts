// All that is assumed of esbuild beyond its documented interface.
import type { OnLoadArgs, OnLoadResult, Plugin, PluginBuild } from 'esbuild';

export interface LaterLoader {
  name: string;
  filter: RegExp;
  load(args: OnLoadArgs): Promise<OnLoadResult | null | undefined>;
}

/**
 * esbuild asks no further plugin once one has loaded a file, so loading one here would switch off theirs. It reads a
 * plugin's `setup` only when that plugin's turn comes, which lets this take over the `onLoad` callbacks of later ones.
 * Gives the list that they will be in. `afterAll` runs once the last plugin is set up.
 * If esbuild reads `setup` earlier, the list stays empty, and later plugins get only the files that the variant leaves alone.
 */
export function takeOverLoaders(later: Plugin[], afterAll: () => void): LaterLoader[] {
  const loaders: LaterLoader[] = [];
  for (const plugin of later) {
    const { name, setup } = plugin;
    plugin.setup = async (build) => {
      plugin.setup = setup;
      const onLoad: PluginBuild['onLoad'] = (options, callback) => {
        if ((options.namespace || 'file') === 'file')
          loaders.push({ name, filter: options.filter, load: async (args) => callback(args) });
        // For a file, it has been asked by the time that esbuild comes to it.
        build.onLoad(options, (args) => (args.namespace === 'file' ? undefined : callback(args)));
      };
      await plugin.setup({ ...build, onLoad });
      if (plugin === later.at(-1)) afterAll();
    };
  }
  return loaders;
}
