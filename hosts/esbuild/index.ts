import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { canonicalPath } from '../../variants/layers/folders';
import type { View } from '../../variants/view';
import { readChoice } from '../../variants/config/choice';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { flatDefinitionsOf } from '../../variants/build/definitions';
import type { Refusals } from '../../variants/build/refuseKeys';
import { hasRoutes } from '../../variants/imports/routeImport';
import { VariantBuild } from '../../variants/build';
import { finish } from './finish';
import { overhearLoaders } from './laterLoaders';
import { loadThrough } from './load';
import { EMPTY, resolveThrough } from './resolve';
import type { LoadResult, Message, Messages, Plugin, PluginBuild } from './types';

export type { VariantOptions };

const NAME = 'variant-loaders';
const BARE_MESSAGE = { id: '', pluginName: NAME, location: null, notes: [] };

const REFUSALS: Refusals = {
  provide: "Import the module, or use esbuild's inject.",
  sassAssets: "Give the URLs to your Sass plugin's own options.",
};

/** Builds one variant of a `variants.config.js`. List it first. */
export function variant(given?: VariantOptions): Plugin {
  const options = readChoice(given);
  const plugin: Plugin = { name: NAME, setup: (build) => setup(build as PluginBuild, plugin, options) };
  return plugin;
}

function setup(build: PluginBuild, plugin: Plugin, choice: VariantOptions): void {
  const options = build.initialOptions;
  const root = path.resolve(options.absWorkingDir ?? '.');
  const links = { symlinks: !options.preserveSymlinks };
  const session = new VariantBuild(choice, { name: 'esbuild', root, unsupported: REFUSALS, links });
  const plugins = options.plugins ?? [plugin];
  const position = plugins.indexOf(plugin);
  const askLaterPlugins = overhearLoaders(position < 0 ? [] : plugins.slice(position + 1));
  const loaded = new Map<string, LoadResult>();

  // The `onEnd` of an earlier plugin runs before ours, and may need the files on disk.
  const canWait = position === 0 || !(options.outdir ?? options.outfile);
  const writer = options.write === false ? 'the caller' : canWait ? 'this plugin' : 'esbuild';
  options.define = { ...options.define, ...flatDefinitionsOf(session.view.variant) };
  const outputPath = path.resolve(root, options.outdir ?? options.outfile ?? '.');
  options.metafile = true;
  if (writer === 'this plugin') options.write = false;

  build.onStart(() => {
    loaded.clear();
    return { errors: session.start().map(({ problem }) => ({ text: problem.message })) };
  });

  if (hasRoutes(session.view)) {
    build.onResolve({ filter: /(?:)/ }, (args) => resolveThrough(session, build, args).catch(asMessages));
    build.onLoad({ filter: /(?:)/, namespace: EMPTY }, ({ path: loader }) => ({
      contents: loader === 'js' ? 'module.exports = {};' : '',
      loader,
    }));
  }

  build.onLoad({ filter: /(?:)/, namespace: 'file' }, async (args) => {
    // Once a build is enough. esbuild watches only a folder's own entries.
    const watched = loaded.size === 0 ? watchedBy(session) : undefined;
    loaded.set(args.path, {});
    let result = await askLaterPlugins(args);
    try {
      if (writer === 'esbuild' && !options.allowOverwrite)
        requireOutsideOutput(session.view, args.path, outputPath);
      result ??= loadThrough(session, options, args) ?? {};
    } catch (error) {
      result = { ...asMessages(error), watchFiles: [args.path, session.view.contentOf(args.path)] };
    }
    loaded.set(args.path, result);
    return {
      ...result,
      watchFiles: [...(result.watchFiles ?? []), ...(watched?.files ?? [])],
      watchDirs: [...(result.watchDirs ?? []), ...(watched?.folders ?? [])],
    };
  });

  build.onEnd(async (result) => {
    if (result.errors.length > 0) return undefined;
    const { errors, warnings } = finish(session, options, result, { root, loaded, writer });
    // `build()` prints nothing that comes from `onEnd`. A context prints what is returned.
    if (!/^(?:silent|error)$/.test(options.logLevel ?? '')) await print(build, warnings, 'warning');
    if (options.logLevel !== 'silent') await print(build, errors, 'error');
    result.warnings.push(...warnings.map((warning) => ({ ...BARE_MESSAGE, ...warning })));
    return { errors };
  });
}

/** esbuild refuses to write over what it loads, but knows nothing of the files beneath, or of a replacement. */
function requireOutsideOutput(view: View, file: string, outputPath: string): void {
  const unknown = [...view.layersOf(file), ...view.partsOf(file)].filter((other) => other !== file);
  const inside = unknown.find((other) => isWithin(canonicalPath(outputPath), other));
  if (inside === undefined) return;
  throw new VariantError(
    'This source is where esbuild writes, and might be overwritten. List variant() first, or choose another place for the output.',
  ).inFile(view.nameOf(inside));
}

async function print(
  { esbuild, initialOptions }: PluginBuild,
  messages: Message[],
  kind: 'error' | 'warning',
): Promise<void> {
  if (messages.length === 0) return;
  const named = messages.map((message) => ({ ...BARE_MESSAGE, ...message }));
  const lines = await esbuild.formatMessages(named, {
    kind,
    color: initialOptions.color ?? process.stderr.isTTY,
  });
  process.stderr.write(lines.join(''));
}

function watchedBy({ view: { disk }, overlayFolders, configFile }: VariantBuild): {
  files: readonly string[];
  folders: string[];
} {
  const withInner = (folder: string): string[] => [
    folder,
    ...[...disk.namesIn(folder)]
      .map((name) => path.join(folder, name))
      .flatMap((inner) =>
        path.basename(inner) !== 'node_modules' && disk.stat(inner) === 'folder' ? withInner(inner) : [],
      ),
  ];
  return { files: configFile?.files ?? [], folders: overlayFolders.flatMap(withInner) };
}

/** esbuild would print a thrown error with a stack trace. */
function asMessages(error: unknown): Messages {
  if (error instanceof VariantError) return { errors: [{ text: error.message }] };
  throw error;
}
