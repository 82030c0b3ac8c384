/* eslint-disable @typescript-eslint/no-require-imports */
// Each of these takes 5 to 40 ms to load, and most builds need few of them.

export function lazy<T>(load: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= load());
}

interface LoaderUtils {
  interpolateName(
    context: { resourcePath: string; resourceQuery: string },
    name: string,
    options: { content?: Buffer },
  ): string;
}

// Its own CommonJS declarations do not compile.
type Remapping = (maps: object[], loadSource: () => null) => object;

export const acorn = lazy(() => require('acorn') as typeof import('acorn'));
export const babelParser = lazy(() => require('@babel/parser') as typeof import('@babel/parser'));
export const binaryExtensions = lazy(() => new Set(require('binary-extensions') as string[]));
export const crypto = lazy(() => require('node:crypto') as typeof import('node:crypto'));
export const entities = lazy(() => require('entities/decode') as typeof import('entities/decode'));
export const getTsconfig = lazy(() => require('get-tsconfig') as typeof import('get-tsconfig'));
export const htmlparser2 = lazy(() => require('htmlparser2') as typeof import('htmlparser2'));
export const jiti = lazy(() => require('jiti') as typeof import('jiti'));
export const json5 = lazy(() => require('json5') as typeof import('json5'));
export const jsYaml = lazy(() => require('js-yaml') as typeof import('js-yaml'));
export const jsonc = lazy(() => require('jsonc-parser') as typeof import('jsonc-parser'));
export const levenshtein = lazy(() => require('fastest-levenshtein') as typeof import('fastest-levenshtein'));
export const loaderUtils = lazy(() => require('loader-utils') as LoaderUtils);
export const magicString = lazy(() => require('magic-string') as typeof import('magic-string').default);
export const mappingsCodec = lazy(
  () => require('@jridgewell/sourcemap-codec') as typeof import('@jridgewell/sourcemap-codec'),
);
export const micromatch: () => typeof import('micromatch') = lazy(
  () => require('micromatch') as typeof import('micromatch'),
);
export const querystring = lazy(() => require('querystring-es3') as typeof import('node:querystring'));
export const remapping = lazy(() => require('@jridgewell/remapping') as Remapping);
export const resolveExports = lazy(() => require('resolve.exports') as typeof import('resolve.exports'));
export const tinyglobby = lazy(() => require('tinyglobby') as typeof import('tinyglobby'));
export const schemaUtils = lazy(() => require('schema-utils') as typeof import('schema-utils'));
export const watchpack: () => typeof import('watchpack') = lazy(
  () => require('watchpack') as typeof import('watchpack'),
);

/** Loads one of this package's own files by its absolute path. */
export const loadOwnFile = <T>(file: string): T => require(file) as T;
