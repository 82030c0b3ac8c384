import path from 'node:path';

/** `merge` runs only within a variant. */
export type LoaderName =
  'merge' | 'file-replace' | 'ifdef' | 'string-replace' | 'filename-injector' | 'sass-asset-map';

export const loaderPath = (name: LoaderName): string => path.join(__dirname, name, 'index.js');

/** For `resolveLoader.alias`: our five requests, and the names of the four loaders that they stand in for. */
export const aliases = {
  'variant-loaders/file-replace': loaderPath('file-replace'),
  'variant-loaders/ifdef': loaderPath('ifdef'),
  'variant-loaders/string-replace': loaderPath('string-replace'),
  'variant-loaders/filename-injector': loaderPath('filename-injector'),
  'variant-loaders/sass-asset-map': loaderPath('sass-asset-map'),
  'file-replace-loader': loaderPath('file-replace'),
  'ifdef-loader': loaderPath('ifdef'),
  'webpack-conditional-loader': loaderPath('ifdef'),
  'string-replace-loader': loaderPath('string-replace'),
};
