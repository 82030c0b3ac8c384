// The end of a build: the audit, the manifest, the public folder and the report.
import fs from 'node:fs';
import path from 'node:path';
import { relativePath } from '../../shared/files/paths';
import { decodeLeniently } from '../../shared/text/encoding';
import { writeOutput } from '../../shared/write';
import {
  fromDisk,
  listFilesToCopy,
  type BuildResult,
  type BuiltModule,
  type OutputFile,
  type VariantBuild,
} from '../../variants';
import { outputFolderOf, type BundleAudit } from '../rollup/bundleAudit';
import { fileOf, NAME } from '../rollup/modules';
import type { Bundle, Rolldown } from '../rollup/types';
import type { Assets } from './assets';
import type { Copies } from './copies';
import { stopCopyingPublicFolder } from './internals';
import type { Environment, Hooks, Vite } from './types';

type Context = Rolldown.PluginContext;

interface Parts {
  build: VariantBuild;
  config: Vite.ResolvedConfig;
  audit: BundleAudit;
  assets: Assets;
  copies: Copies;
}

export class Output {
  /** By entry. Each worker is a build of its own, whose files come out as assets of the main one. */
  readonly workers = new Map<string, BuiltModule[]>();
  /** The names of the environments that have a public folder. */
  private readonly copying = new Set<string>();

  constructor(private readonly adapter: Parts) {}

  /** Vite would copy it as it is on disk, and before the build can fail. Call this as a build starts. */
  takeOverPublicFolder({ name, config }: Environment): void {
    if (stopCopyingPublicFolder(config) && config.publicDir) this.copying.add(name);
  }

  plugins(environment: Environment): Hooks[] {
    const { audit, build, config } = this.adapter;
    const { opening, closing } = audit.phaseHooks();
    // Wrapping `fs` anew for each hook would slow the dev server.
    if (config.command !== 'build') return [{ buildStart: opening.buildStart, buildEnd: closing.buildEnd }];
    const check = this.check.bind(this);
    let publicFiles: OutputFile[] = [];
    const own: Hooks = {
      options: this.serveHooks(),
      generateBundle: {
        order: 'post',
        handler(options, bundle, isWrite) {
          publicFiles = check(this, options, bundle, isWrite);
        },
      },
      writeBundle: {
        order: 'pre',
        handler(options) {
          const files = publicFiles.map((file) => ({
            path: path.join(outputFolderOf(options)!, file.name),
            content: () => ({ content: file.content() }),
          }));
          fromDisk(() =>
            writeOutput(
              files,
              [...this.getModuleIds()].flatMap((id) => fileOf(id) ?? []),
            ),
          );
          build.writeReport(config.builder && environment.name !== 'client' ? environment.name : undefined);
        },
      },
    };
    return [own, opening, closing];
  }

  workerPlugins(forModules: Vite.Plugin[]): Vite.Plugin[] {
    const { workers } = this;
    const describe = this.describe.bind(this);
    const keep: Vite.Plugin = {
      name: `${NAME}:worker`,
      options: this.serveHooks(),
      generateBundle(_, bundle) {
        // Its build is closed by the time that these would be asked for.
        const modules = describe(this, bundle).modules.map((module) => {
          const [content, lines, importers] = [module.content(), module.explain!(), module.importers!()];
          return { ...module, content: () => content, explain: () => lines, importers: () => importers };
        });
        workers.set([...this.getModuleIds()].find((id) => this.getModuleInfo(id)?.isEntry) ?? '', modules);
      },
    };
    return [...forModules, keep];
  }

  private serveHooks(): Hooks['options'] {
    const { hooks } = this.adapter.audit;
    return {
      order: 'post',
      handler: async (input) => ({ ...input, plugins: await hooks.wrapAll(input.plugins) }),
    };
  }

  /** Gives the public files that are to be written. */
  private check(
    context: Context,
    options: Rolldown.NormalizedOutputOptions,
    bundle: Bundle,
    isWrite: boolean,
  ): OutputFile[] {
    const { audit, config, copies } = this.adapter;
    const { name, config: own } = context.environment;
    const copied = this.copying.has(name)
      ? fromDisk(() => this.publicFiles(context, outputFolderOf(options)!))
      : [];
    const publicFiles = copied.filter((file) => !(file.name in bundle));
    this.addOriginalsToManifest(bundle, own.build.manifest);
    const result = this.describe(context, bundle);
    result.modules = result.modules.concat(...this.workers.values());
    result.output = result.output.concat(publicFiles);
    result.served = [...copies.served.keys(), ...publicFiles.map(({ source }) => source!)];
    // A key may be meant for the other side.
    audit.check(context, result, options, isWrite, own.consumer === 'server' || config.builder !== undefined);
    return publicFiles;
  }

  private publicFiles(context: Context, outputFolder: string): OutputFile[] {
    const { build, config } = this.adapter;
    const addWatchFile = (file: string): void =>
      void (context.environment.config.build.watch && context.addWatchFile(file));
    const listener = { addWatchFile, warn: (message: string) => context.warn(message) };
    return listFilesToCopy(build.view, config.publicDir, outputFolder).map(({ name, file }) => {
      addWatchFile(file);
      const served = build.serve(file, listener, { isCopied: true })?.content;
      // The others are not kept, as the folder may hold large media.
      return {
        name,
        source: file,
        content: () => (served === undefined ? fs.readFileSync(file) : Buffer.from(served)),
      };
    });
  }

  /** A server or a framework looks a file up in Vite's manifest by its own path, whatever stands in for it. */
  private addOriginalsToManifest(bundle: Bundle, option: boolean | string): void {
    const { build, config } = this.adapter;
    const asset = option && bundle[option === true ? '.vite/manifest.json' : option];
    if (!asset || asset.type !== 'asset') return;
    const manifest = JSON.parse(decodeLeniently(Buffer.from(asset.source))) as Record<string, object>;
    const keyOf = (name: string): string => relativePath(config.root, path.resolve(build.view.root, name));
    const added = build.ledger.replacements().flatMap(({ from, to }) => {
      const [src, entry] = [keyOf(from), to && manifest[keyOf(to)]];
      return entry && !manifest[src] && build.view.router.has(path.resolve(config.root, src))
        ? [[src, { ...entry, src }]]
        : [];
    });
    if (added.length > 0)
      asset.source = JSON.stringify({ ...manifest, ...Object.fromEntries(added) }, null, 2);
  }

  private describe(context: Context, bundle: Bundle): BuildResult {
    const { assets, audit, build } = this.adapter;
    const result = audit.describe(context, bundle);
    for (const module of result.modules) {
      for (const file of assets.named.get(module.file ?? '') ?? [])
        module.reads!.push({ file, tool: 'Vite', isServed: true, isIncluded: true });
      // A page keeps its own path, whichever file gave its content.
      if (module.file?.endsWith('.html'))
        module.file = build.view.locate(module.file, undefined, 'exact') || module.file;
    }
    return result;
  }
}
