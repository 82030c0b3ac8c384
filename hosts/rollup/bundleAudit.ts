import path from 'node:path';
import { lazy } from '../../shared/libraries';
import {
  describeChain,
  errorsAmong,
  isDependency,
  throwAll,
  type BuildResult,
  type BuiltModule,
  type Diagnostic,
  type OutputFile,
  type VariantBuild,
} from '../../variants';
import { CSS_PLUGIN } from './internals';
import { fileOf, isRolldown } from './modules';
import { ServedHooks, STYLESHEET_ID, type Substitutes } from './servedHooks';
import type { Bundle, Context, OutputOptions, Rollup } from './types';

type Phase = 'buildStart' | 'buildEnd' | 'renderStart' | 'renderError' | 'writeBundle' | 'closeBundle';
type PhaseHooks = Partial<
  Record<Phase, { order: 'pre' | 'post'; handler(this: Pick<Context, 'warn'>): void }>
>;

export const outputFolderOf = ({ dir, file }: OutputOptions): string | undefined =>
  dir === undefined ? file && path.dirname(path.resolve(file)) : path.resolve(dir);

/** Warns of the warnings, and throws the errors. */
export const report = (context: Pick<Context, 'warn'>, diagnostics: Diagnostic[]): void =>
  throwAll(errorsAmong(diagnostics, (message) => context.warn(message)));

/** Follows a build of Rollup's or Rolldown's, and has the engine audit it. */
export class BundleAudit {
  /** The modules that no other plugin loaded. */
  readonly loaded = new Set<string>();
  readonly hooks: ServedHooks;
  private readonly folders = new Set<string>();

  /** `root` is where the host's relative paths start. */
  constructor(
    private readonly build: VariantBuild,
    private readonly root: string,
    private readonly substitutes?: Substitutes,
  ) {
    this.hooks = new ServedHooks(build, substitutes);
  }

  /** Call it from `generateBundle`, with what `describe` gave. */
  check(
    context: Context,
    result: BuildResult,
    options: OutputOptions,
    isWrite: boolean,
    isPartial = false,
  ): void {
    const outputFolder = outputFolderOf(options);
    try {
      report(context, this.build.finish({ ...result, outputFolder }, { isPartial }));
      // With `file`, the folder is shared with whatever else the user builds.
      if (!isWrite || options.dir === undefined) return;
      const names = result.output.map(({ name }) => name);
      report(context, this.build.beforeWrite(outputFolder!, names));
      this.folders.add(outputFolder!);
    } finally {
      this.build.close();
    }
  }

  /**
   * Hooks that note reads while the host works, and check what other plugins add to the output folder.
   * No hook is sure to be a build's last, so each phase ends by giving `fs` back. They belong after all other plugins.
   */
  phaseHooks(): { opening: PhaseHooks; closing: PhaseHooks } {
    const { build, folders } = this;
    const first = { order: 'pre', handler: () => build.noteReads() } as const;
    const last = { order: 'post', sequential: true, handler: () => build.close() } as const;
    const told = new Set<string>();
    function handler(this: Pick<Context, 'warn'>): void {
      const found = [...folders].flatMap((folder) => build.afterWrite(folder));
      build.close();
      const fresh = found.filter(({ problem }) => !told.has(problem.message));
      for (const { problem } of fresh) told.add(problem.message);
      report(this, fresh);
    }
    const restart = (): void => {
      folders.clear();
      told.clear();
      build.noteReads();
    };
    return {
      opening: {
        buildStart: { ...first, handler: restart },
        renderStart: first,
        writeBundle: first,
        closeBundle: first,
      },
      closing: {
        buildEnd: last,
        renderError: last,
        writeBundle: { ...last, handler },
        closeBundle: { ...last, handler },
      },
    };
  }

  describe(context: Context, bundle: Bundle): BuildResult {
    const { view } = this.build;
    const sourceOf = (file: string | undefined): string | undefined =>
      file && (this.substitutes?.sourceOf(file) ?? file);
    const nameOf = (id: string): string | undefined => {
      const file = sourceOf(fileOf(id));
      return file && view.nameOf(file);
    };
    const importersOf = (id: string): string[] => {
      const info = context.getModuleInfo(id);
      return !info || info.isEntry ? [] : [...info.importers, ...info.dynamicImporters];
    };
    // Vite empties the code of these, and writes it out as files of their own.
    const isExtracted = (id: string): boolean =>
      'viteVersion' in context.meta && (STYLESHEET_ID.test(id) || id.endsWith('.html'));
    const items = Object.entries<Bundle[string]>(bundle);
    // Rolldown copies a chunk's modules at each access.
    const rendered = new Map<string, Record<string, Pick<Rollup.RenderedModule, 'renderedLength'>>>(
      items.flatMap(([name, item]) => (item.type === 'chunk' ? [[name, item.modules] as const] : [])),
    );
    const shipped = new Set(
      [...rendered.values()].flatMap((all) =>
        Object.keys(all).filter((id) => all[id]!.renderedLength > 0 || isExtracted(id)),
      ),
    );

    const modules = new Map<string, BuiltModule>();
    for (const id of context.getModuleIds()) {
      const file = sourceOf(fileOf(id));
      const isOurs = file === undefined || this.loaded.has(id) || isDependency(file, view.root);
      const css = this.hooks.css.get(id);
      modules.set(id, {
        file,
        content: lazy(() => css ?? context.getModuleInfo(id)?.code ?? undefined),
        ...(css !== undefined && { isStylesheet: true }),
        isShipped: shipped.has(id) || (!id.includes('\0') && isExtracted(id)),
        tool: css !== undefined ? CSS_PLUGIN : isOurs ? undefined : "another plugin's load hook",
        // With a query, it may be a part of a file that was served.
        isUnserved: !isOurs && !id.includes('?'),
        reads: this.hooks.declaredBy(id),
        explain: () => [describeChain(id, importersOf, nameOf)],
        importers: () => context.getModuleInfo(id)?.importers.flatMap((one) => modules.get(one) ?? []) ?? [],
      });
    }
    const output = items.map(([name, item]): OutputFile => {
      if (item.type === 'chunk') {
        const held = (): BuiltModule[] =>
          Object.keys(rendered.get(name)!).flatMap((id) => modules.get(id) ?? []);
        return { name, content: lazy(() => Buffer.from(item.code)), modules: held };
      }
      // Vite gives an extracted stylesheet the name of the script or page that imported it.
      const original = item.originalFileNames?.find((file) => path.extname(file) === path.extname(name));
      const source = sourceOf(original && path.resolve(this.root, original));
      return { name, content: lazy(() => Buffer.from(item.source)), source };
    });
    return { modules: [...modules.values()], output, mayInlineConstants: isRolldown(context) };
  }
}
