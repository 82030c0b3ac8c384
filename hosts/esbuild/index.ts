import path from 'node:path';
import type { OnLoadArgs, OnResolveResult, PartialMessage, PluginBuild } from 'esbuild';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import {
  canonicalPath,
  flatDefinitionsOf,
  readChoice,
  VariantBuild,
  type Diagnostic,
  type Refusals,
  type VariantOptions,
  type View,
} from '../../variants';
import { applyTsconfig } from './applyTsconfig';
import { expandEntryPoints } from './entryPoints';
import { finish } from './finish';
import { ImportFilter } from './importFilter';
import { takeOverLoaders } from './internals';
import { loadByPlugin, loaderFor, loadThrough, type Loaded } from './load';
import { EMPTY, resolveThrough } from './resolve';

export type { VariantOptions };

/** What `setup` takes is left out, so that any version of esbuild accepts it, and tsup's users need not install one. */
interface Plugin {
  name: string;
  setup(build: object): void;
}

const NAME = 'variant-loaders';

const UNSUPPORTED: Refusals = {
  provide: "Import the module, or use esbuild's inject.",
  sassAssets: "Give the URLs to your Sass plugin's own options.",
};

/** Builds one variant of a `variants.config.js`. List it first. */
export function variant(given?: VariantOptions): Plugin {
  const options = readChoice(given);
  const plugin: Plugin = { name: NAME, setup: (host) => setup(host as PluginBuild, plugin, options) };
  return plugin;
}

function setup(host: PluginBuild, plugin: Plugin, choice: VariantOptions): void {
  const options = host.initialOptions;
  const root = path.resolve(options.absWorkingDir ?? '.');
  const links = { symlinks: !options.preserveSymlinks };
  const build = new VariantBuild(choice, { name: 'esbuild', root, unsupported: UNSUPPORTED, links });
  const position = options.plugins?.indexOf(plugin) ?? 0;
  const loaded = new Map<string, Loaded>();
  /** The files that imports were led to, which esbuild did not find itself. */
  const chosen = new Set<string | undefined>();

  // The `onEnd` of an earlier plugin runs before ours, and may need the files on disk.
  const canWait = position === 0 || !(options.outdir ?? options.outfile);
  const writer = options.write === false ? 'the caller' : canWait ? 'this plugin' : 'esbuild';
  const outputPath = path.resolve(root, options.outdir ?? options.outfile ?? '.');
  options.define = { ...options.define, ...flatDefinitionsOf(build.view.variant) };
  options.metafile = true;
  if (options.entryPoints) options.entryPoints = expandEntryPoints(build, root, options.entryPoints);
  if (writer === 'this plugin') options.write = false;

  const imports = new ImportFilter(build.view, options);
  const later = position < 0 ? [] : (options.plugins?.slice(position + 1) ?? []);
  const loaders = takeOverLoaders(later, () => {
    if (!options.outdir || writer === 'the caller') return;
    host.onEnd(({ errors, warnings }) =>
      errors.length > 0 ? undefined : report(host, build.afterWrite(outputPath), warnings),
    );
  });

  host.onStart(() => {
    loaded.clear();
    chosen.clear();
    // Only another plugin can read a file past us.
    if ((options.plugins?.length ?? 0) > 1) build.noteReads();
    const errors = build.start().map(({ problem }) => ({ text: problem.message }));
    imports.refresh(build.view);
    return { errors };
  });

  if (build.view.pipeline.hasRoutes) {
    host.onResolve({ filter: imports.pattern }, async (args) => {
      if (!imports.concerns(args, build.view)) return undefined;
      const answer: OnResolveResult | undefined = await resolveThrough(build, host, args).catch(asErrors);
      chosen.add(answer?.path);
      return answer;
    });
    host.onLoad({ filter: /(?:)/, namespace: EMPTY }, (args) =>
      args.path === 'js'
        ? { contents: 'module.exports = {};', loader: 'js' }
        : { contents: '', loader: 'css' },
    );
  }

  async function load(args: OnLoadArgs): Promise<Loaded> {
    try {
      if (writer === 'esbuild' && !options.allowOverwrite)
        requireOutsideOutput(build.view, args.path, outputPath);
      const byPlugin = await loadByPlugin(build, loaders, args);
      const result = byPlugin ?? loadThrough(build, options, args, imports) ?? {};
      if (!chosen.has(args.path)) return result;
      const loader = byPlugin && byPlugin.loader !== 'default' ? byPlugin.loader : loaderFor(options, args);
      return { ...result, ...(await applyTsconfig(host, build.view, args.path, loader, result)) };
    } catch (error) {
      return { ...asErrors(error), watchFiles: [args.path, build.view.contentOf(args.path)] };
    }
  }

  host.onLoad({ filter: /(?:)/, namespace: 'file' }, async (args) => {
    const isFirst = loaded.size === 0;
    loaded.set(args.path, {});
    const { served, ...result } = await load(args);
    loaded.set(args.path, { ...result, served });
    const places = build.view.pipeline.overlays.suffixes.placesAround(args.path);
    if (places.length > 0) result.watchFiles = [...(result.watchFiles ?? []), ...places];
    if (!isFirst) return result;
    return {
      ...result,
      watchFiles: [...(result.watchFiles ?? []), ...(build.configFile?.files ?? [])],
      watchDirs: [
        ...(result.watchDirs ?? []),
        ...build.overlayFolders.flatMap((top) => foldersIn(build.view, top)),
      ],
    };
  });

  host.onEnd((result) => {
    build.close();
    if (result.errors.length > 0) return undefined;
    return report(host, finish(build, options, result, { root, loaded, writer }), result.warnings);
  });
}

/** For `onEnd`. `build()` prints nothing that comes from there, while a context prints what is returned. */
async function report(
  { esbuild, initialOptions: { color = process.stderr.isTTY, logLevel } }: PluginBuild,
  diagnostics: Diagnostic[],
  warnings: PartialMessage[],
): Promise<{ errors: PartialMessage[] }> {
  const print = async (kind: 'error' | 'warning', isShown: boolean): Promise<PartialMessage[]> => {
    const messages = diagnostics
      .filter(({ severity }) => severity === kind)
      .map(({ problem }) => ({ id: '', pluginName: NAME, location: null, notes: [], text: problem.message }));
    if (isShown && messages.length > 0)
      process.stderr.write((await esbuild.formatMessages(messages, { kind, color })).join(''));
    return messages;
  };
  warnings.push(...(await print('warning', logLevel !== 'silent' && logLevel !== 'error')));
  return { errors: await print('error', logLevel !== 'silent') };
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

/** The folder and all below it, as esbuild watches only a folder's own entries. */
const foldersIn = (view: View, folder: string): string[] => [
  folder,
  ...[...view.disk.namesIn(folder)]
    .filter((name) => name !== 'node_modules' && view.disk.stat(path.join(folder, name)) === 'folder')
    .flatMap((name) => foldersIn(view, path.join(folder, name))),
];

/** esbuild would print a thrown error with a stack trace. */
function asErrors(error: unknown): { errors: PartialMessage[] } {
  if (error instanceof VariantError) return { errors: [{ text: error.message }] };
  throw error;
}
