// Packages that are known to keep, in their own variables, something of one build that changes the next.
import { packageNameOf } from '../../../shared/bundler/chain';
import type { LoaderEntry } from '../../../shared/bundler/loaderContext';

/** VueLoaderPlugin numbers the rules that it copies, and the numbers go into module ids. */
const VUE_PLUGIN = /[\\/]node_modules[\\/]vue-loader[\\/](?:dist|lib)[\\/](?:index|plugin[\w-]*)\.js$/;

/** Whether a package's file is as new once it is loaded again, and must be. */
export const needsReloading = (file: string): boolean => VUE_PLUGIN.test(file);

/** Their processes and threads compile or check what they are sent, and do not run the project's code. */
const HARMLESS_PROCESSES =
  /^(?:esbuild|sass-embedded|fork-ts-checker-webpack-plugin|(?:terser|(?:[\w-]+-)?minimizer)-webpack-plugin)$/;

export const startsHarmlessProcesses = (path: string): boolean =>
  HARMLESS_PROCESSES.test(packageNameOf({ path }));

/** The plugin's class is another after each reloading, so it is known by the mark that its loader looks for. */
export const isReloadedPlugin = (plugin: object): boolean =>
  Reflect.get(plugin.constructor, 'NS') === 'vue-loader';

/** Why a process that has run the loader cannot build a further variant, if so. */
export function reasonToIsolateAfter(entry: LoaderEntry): string | undefined {
  const name = packageNameOf(entry);
  if (name === 'thread-loader') return "thread-loader's workers keep the environment of the first variant";
  if (name === 'svelte-loader' && (entry.options as { emitCss?: boolean } | undefined)?.emitCss)
    return 'svelte-loader numbers the stylesheets of emitCss from the start of the process';
  return undefined;
}
