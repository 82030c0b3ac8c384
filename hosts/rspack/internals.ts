// What VariantPlugin uses of Rspack beyond its documented interface, and what happens without each.
import path from 'node:path';
import type * as webpack from 'webpack';
import type { Compilation, Compiler, LoaderContext, Module } from '../../plugins/module-swap/rspack/types';
import { fixedStartOf } from '../../shared/files/globs';
import { isRecord, toList } from '../../shared/objects';
import type { Context } from '../webpack-rspack/internals';

/** Rspack copies webpack's interface, but declares types of its own. The code that both share is written for webpack's. */
export function asWebpack(given: Compiler): webpack.Compiler;
export function asWebpack(given: Compilation): webpack.Compilation;
export function asWebpack(given: Module): webpack.Module;
export function asWebpack(given: LoaderContext): Context;
export function asWebpack(given: object): object {
  return given;
}

export function asRspack(given: webpack.Compilation): Compilation;
export function asRspack(given: webpack.Module): Module;
export function asRspack(given: object): object {
  return given;
}

/** A child's modules are shown to its parent's hook too. Without `_compilation`, the innermost hook cannot be told. */
export const belongsTo = (context: LoaderContext, compilation: Compilation): boolean =>
  context._compilation === compilation;

/** An identifier is `type|loader?options!loader!file|layer`. In another form, what loaders declare is not audited. */
export const loadersIn = (identifier: string): string[] =>
  identifier
    .split('!')
    .slice(0, -1)
    .map((part) => part.replace(/\?.*/s, '').replace(/^.*\|/, ''));

/** The options of the native plugins of a name, which keep them in `_args`. */
const optionsOfNative = ({ options }: Compiler, wanted: string): Record<string, unknown>[] =>
  options.plugins.flatMap((plugin) => {
    const { name, _args: [settings = {}] = [] } = (plugin || {}) as {
      name?: string;
      _args?: Record<string, unknown>[];
    };
    return name === wanted ? [settings] : [];
  });

/** What CopyRspackPlugin and HtmlRspackPlugin will read. Without `_args` they get the disk, and the audit fails the build. */
export const pathsOfNativePlugins = (compiler: Compiler): string[] => [
  ...optionsOfNative(compiler, 'HtmlRspackPlugin')
    .flatMap(({ template = 'src/index.ejs', favicon }) => [template, favicon])
    .flatMap((file) =>
      typeof file === 'string' ? path.resolve(compiler.context, file.replace(/\?.*/, '')) : [],
    ),
  ...optionsOfNative(compiler, 'CopyRspackPlugin')
    .flatMap(({ patterns }) => toList(patterns))
    .map((pattern) => {
      const { from, context = '' } = (isRecord(pattern) ? pattern : { from: pattern }) as Record<
        string,
        string
      >;
      return path.resolve(compiler.context, context, fixedStartOf(from!));
    }),
];

/** Without `_args`, a defined string that dropped code has too may be taken for a leak, if a plugin read that code. */
export const definedValuesOf = (compiler: Compiler): string =>
  JSON.stringify(optionsOfNative(compiler, 'DefinePlugin'), (_, value: unknown) =>
    typeof value === 'bigint' ? String(value) : value,
  );

/**
 * Leaves a loader that has run out of `this.loaders` for a later one. Rspack's runner reads that list too, and finds the
 * current loader at the same place. Where the list cannot be replaced, a page's template is a parse error.
 */
export function hideLoader(context: LoaderContext, hidden: string, from: RegExp): void {
  const all = context.loaders;
  if (!all.some((loader) => from.test(loader.path))) return;
  const get = (): typeof all =>
    from.test(all[context.loaderIndex]?.path ?? '')
      ? all.filter((loader, index) => loader.path !== hidden || index < context.loaderIndex)
      : all;
  Reflect.defineProperty(context, 'loaders', { configurable: true, enumerable: true, get });
}
