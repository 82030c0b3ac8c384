import path from 'node:path';
import { lazy } from '../../shared/libraries';
import type { BuildResult, BuiltModule, OutputFile } from '../../variants/audit/buildResult';
import { describeChain } from '../../variants/build/importChain';
import type { View } from '../../variants/view';
import { isDependency } from '../../variants/view/pipeline';
import { fileOf } from './modules';
import type { Bundle, Context } from './types';

export interface Origins {
  /** Where the host's relative paths start. */
  root: string;
  /** The modules that were loaded from the view. */
  loaded: ReadonlySet<string>;
  /** What else the host knows of a module. */
  detailsOf?(id: string): Partial<BuiltModule>;
  /** The project's file for one that was made from it. */
  sourceOf?(file: string): string;
  /** Its code is empty, but what it stands for is in the output. */
  isExtracted?(id: string): boolean;
}

/** A bundle of Rollup's or Rolldown's, as the audit takes it. */
export function describeBundle(context: Context, bundle: Bundle, view: View, origins: Origins): BuildResult {
  const sourceOf = (file: string | undefined): string | undefined =>
    file && (origins.sourceOf?.(file) ?? file);
  const nameOf = (id: string): string | undefined => {
    const file = sourceOf(fileOf(id));
    return file && view.nameOf(file);
  };
  const importersOf = (id: string): string[] => {
    const info = context.getModuleInfo(id);
    return !info || info.isEntry ? [] : [...info.importers, ...info.dynamicImporters];
  };
  // Rolldown copies a chunk's modules at each access.
  const rendered = new Map(
    Object.entries(bundle).flatMap(([name, item]) =>
      item.type === 'chunk' ? [[name, item.modules] as const] : [],
    ),
  );
  const shipped = new Set(
    [...rendered.values()].flatMap((all) =>
      Object.keys(all).filter((id) => all[id]!.renderedLength > 0 || origins.isExtracted?.(id)),
    ),
  );

  const modules = new Map<string, BuiltModule>();
  for (const id of context.getModuleIds()) {
    const file = sourceOf(fileOf(id));
    const isOurs = file === undefined || origins.loaded.has(id) || isDependency(file, view.root);
    modules.set(id, {
      file,
      content: lazy(() => context.getModuleInfo(id)?.code ?? undefined),
      isShipped: shipped.has(id) || (!id.includes('\0') && origins.isExtracted?.(id) === true),
      tool: isOurs ? undefined : "another plugin's load hook",
      // With a query, it may be a part of a file that was served.
      isUnserved: !isOurs && !id.includes('?'),
      explain: () => [describeChain(id, importersOf, nameOf)],
      importers: () => context.getModuleInfo(id)?.importers.flatMap((one) => modules.get(one) ?? []) ?? [],
      ...origins.detailsOf?.(id),
    });
  }
  const output = Object.entries(bundle).map(([name, item]): OutputFile => {
    if (item.type === 'chunk') {
      const held = (): BuiltModule[] =>
        Object.keys(rendered.get(name)!).flatMap((id) => modules.get(id) ?? []);
      return { name, content: lazy(() => Buffer.from(item.code)), modules: held };
    }
    // Vite gives an extracted stylesheet the name of the script or page that imported it.
    const original = item.originalFileNames?.find((file) => path.extname(file) === path.extname(name));
    const source = sourceOf(original && path.resolve(origins.root, original));
    return { name, content: lazy(() => Buffer.from(item.source)), source };
  });
  return {
    modules: [...modules.values()],
    output,
    mayInlineConstants: context.meta.rolldownVersion !== undefined,
  };
}

export const outputFolderOf = ({ dir, file }: { dir?: string; file?: string }): string | undefined =>
  dir === undefined ? file && path.dirname(path.resolve(file)) : path.resolve(dir);
