import path from 'node:path';
import { errorsAmong, throwAll } from '../../variants/build/diagnostics';
import type { BuildResult, BuiltModule, OutputFile, Read } from '../../variants/audit/buildResult';
import { describeBundle, outputFolderOf } from '../rollup/describeBundle';
import { fileOf } from '../rollup/modules';
import type { Bundle, OutputOptions } from '../rollup/types';
import type { Adapter } from './adapter';
import { listOriginals } from './manifest';
import { publicOutput, writePublicOutput } from './publicFiles';
import type { Context } from './types';

const STYLESHEET = /\.(?:css|less|s[ac]ss|styl(?:us)?|pcss|postcss|sss)(?:$|\?)/;

/** The end of a build: the audit, the public folder and the report. */
export class Output {
  /** By entry. Each worker is a build of its own, whose files come out as assets of the main one. */
  readonly workers = new Map<string, BuiltModule[]>();
  private readonly copiesPublicFolder = new Set<string>();
  private readonly publicFiles = new Map<string, OutputFile[]>();

  constructor(private readonly adapter: Adapter) {}

  /** Call it as a build starts. */
  takeOverPublicFolder({ name, config: { build } }: Context['environment']): void {
    if (build.copyPublicDir && this.adapter.config.publicDir) this.copiesPublicFolder.add(name);
    build.copyPublicDir = false;
  }

  addWorker(context: Context, bundle: Bundle): void {
    const { modules } = this.describe(context, bundle);
    // Its build is closed by the time that these would be asked for.
    const kept = modules.map((module) => {
      const [content, lines] = [module.content(), module.explain!()];
      return { ...module, content: () => content, explain: () => lines };
    });
    this.workers.set(
      [...context.getModuleIds()].find((id) => context.getModuleInfo(id)?.isEntry) ?? '',
      kept,
    );
  }

  judge(context: Context, options: OutputOptions, bundle: Bundle, isWrite: boolean): void {
    const { session, config, copies } = this.adapter;
    const { name, config: own } = context.environment;
    const warn = (message: string): void => context.warn(message);
    const listener = { warn, addWatchFile: (file: string) => own.build.watch && context.addWatchFile(file) };
    const copied = this.copiesPublicFolder.has(name)
      ? publicOutput(session, config.publicDir, outputFolderOf(options)!, listener)
      : [];
    const publicFiles = copied.filter((file) => !(file.name in bundle));
    this.publicFiles.set(name, publicFiles);

    listOriginals(session, bundle, config.root, own.build);
    const { modules, output, ...described } = this.describe(context, bundle);
    const outputFolder = outputFolderOf(options);
    const build = {
      ...described,
      modules: [...modules, ...[...this.workers.values()].flat()],
      output: [...output, ...publicFiles],
      served: [...copies.served, ...publicFiles.map(({ source }) => source)],
      outputFolder,
    };
    // A key may be meant for the other side.
    const isPartial = own.consumer === 'server' || config.builder !== undefined;
    throwAll(errorsAmong(session.finish(build, { isPartial }), warn));
    if (isWrite && outputFolder)
      throwAll(
        errorsAmong(
          session.beforeWrite(
            outputFolder,
            build.output.map((file) => file.name),
          ),
          warn,
        ),
      );
  }

  write(context: Context, options: OutputOptions): void {
    const { name } = context.environment;
    const { session, config } = this.adapter;
    writePublicOutput(
      this.publicFiles.get(name) ?? [],
      outputFolderOf(options)!,
      [...context.getModuleIds()].flatMap((id) => fileOf(id) ?? []),
    );
    session.writeReport(config.builder && name !== 'client' ? name : undefined);
  }

  private describe(context: Context, bundle: Bundle): BuildResult {
    const { session, config, copies, loaded, stylesheets, assets } = this.adapter;
    const namedBy = (id: string): Read[] =>
      [...(assets.named.get(fileOf(id) ?? '') ?? [])].map((file) => ({
        file,
        tool: 'Vite',
        isServed: true,
        isIncluded: true,
      }));
    return describeBundle(context, bundle, session.view, {
      root: config.root,
      loaded,
      detailsOf: (id) => stylesheets.built.get(id) ?? { reads: namedBy(id) },
      sourceOf: (file) =>
        file.endsWith('.html')
          ? session.view.locate(file, undefined, 'exact') || file
          : copies.sourceOf(path.normalize(file)),
      isExtracted: (id) => STYLESHEET.test(id) || id.endsWith('.html'),
    });
  }
}
