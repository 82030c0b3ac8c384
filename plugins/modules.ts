import type { Module, NormalModule } from 'webpack';
import type { VariantError } from '../shared/errors';

export const PLUGIN_NAME = 'VariantPlugin';

/** The path without its query, and without webpack's escapes for `#` and `?`. */
export const pathOfResource = (resource: string): string =>
  /[?#\0]/.test(resource) ? /^(?:\0.|[^?#\0])*/.exec(resource)![0].replace(/\0(.)/g, '$1') : resource;

export function fileOf(module: Module): string | undefined {
  const { resource } = module as Partial<NormalModule>;
  return resource ? pathOfResource(resource) : undefined;
}

export function toWebpackError(
  compilation: { compiler: { webpack: { WebpackError: new (message: string) => Error } } },
  { message }: VariantError,
): Error {
  const error = new compilation.compiler.webpack.WebpackError(message);
  return Object.assign(error, { name: 'VariantError', hideStack: true, stack: '' });
}
