import { stripVTControlCharacters } from 'node:util';
import type { Compilation, Module } from 'webpack';
import { withChildren } from '../../hosts/webpack-rspack/children';
import { fileOf } from '../../plugins/modules';
import { wasBuilt } from '../../shared/bundler/internals/compilation';
import { messageOf, VariantError } from '../../shared/errors';

/** How one variant's build went. Plain data, as it may come from another process. */
export interface Result {
  status: 'built' | 'failed' | 'stopped';
  modules: number;
  rebuilt: number;
  bytes: number;
  folders: string[];
  errors: string[];
  warnings: string[];
  notes: string[];
}

export const emptyResult = (status: Result['status'], errors: string[] = []): Result => ({
  status,
  modules: 0,
  rebuilt: 0,
  bytes: 0,
  folders: [],
  errors,
  warnings: [],
  notes: [],
});

/** `thrown` are the errors that ended a compiler. */
export function resultOf(compilations: Compilation[], thrown: string[]): Result {
  const all = compilations.flatMap(withChildren);
  const count = (isWanted: (compilation: Compilation, module: Module) => boolean): number =>
    sum(
      all.map(
        (each) => [...each.modules].filter((module) => fileOf(module) && isWanted(each, module)).length,
      ),
    );
  const errors = [...messagesOf(all, 'errors'), ...thrown];
  const result = {
    ...emptyResult('failed', errors),
    modules: count(() => true),
    rebuilt: count(wasBuilt),
    warnings: messagesOf(all, 'warnings'),
  };
  if (errors.length > 0) return result;
  const assets = compilations.flatMap((compilation) => compilation.getAssets());
  return {
    ...result,
    status: 'built',
    // Source maps are for development.
    bytes: sum(assets.map(({ source, info }) => (info.development ? 0 : source.size()))),
    folders: [...new Set(compilations.map((each) => each.getPath(each.compiler.outputPath, {})))],
  };
}

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

function messagesOf(compilations: Compilation[], kind: 'errors' | 'warnings'): string[] {
  const messages = compilations
    .filter((compilation) => compilation[kind].length > 0)
    .flatMap((compilation) => compilation.getStats().toJson({ all: false, [kind]: true })[kind] ?? [])
    .map(({ file, moduleName, loc, message }) => {
      const place = [file ?? moduleName?.replace(/.*!/, ''), loc].filter(Boolean).join(' ');
      return stripVTControlCharacters(place ? `${place}\n${message}` : message).trimEnd();
    });
  // A child's are also its parent's.
  return [...new Set(messages)];
}

/** With the places in the user's code and in plugins, but not in Node's or ours. */
export function describeError(error: unknown): string {
  const isPlain =
    error instanceof VariantError || (error instanceof Error && error.name === 'ValidationError');
  if (isPlain || !(error instanceof Error) || !error.stack?.includes(error.message)) return messageOf(error);
  const lines = error.stack.replace(/\nRequire stack:(?:\n- .*)*/, '').split('\n');
  const frames = lines.filter((line) => /^\s+at /.test(line));
  const place = frames.find((line) => !/\bnode:|<anonymous>\)$|[\\/](?:jiti|dist[\\/]cli)[\\/]/.test(line));
  const text = lines.filter((line) => !frames.includes(line)).join('\n');
  return place ? `${text} (${place.replace(/^\s+at (?:.*?\()?|\?variant-loaders=\d+|\)$/g, '')})` : text;
}
