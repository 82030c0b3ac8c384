import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** An import, as plain data that can be stored in webpack's cache. */
export interface Import {
  request: string;
  /** The folder that it is resolved from. */
  context: string;
  /** The importing file, or ''. */
  issuer: string;
  /** webpack's dependency category, such as 'esm' or 'url'. */
  category: string;
}

export interface RequestParts {
  /** Inline loaders, up to the last `!`. */
  loaders: string;
  name: string;
  /** The query and fragment. */
  suffix: string;
}

// webpack marks a character of a path that would be syntax by putting \0 before it.
export const escapePath = (file: string): string => file.replace(/[#?!]/g, '\0$&');
export const unescapePath = (file: string): string => file.replaceAll('\0', '');

export const hasScheme = (name: string): boolean => /^[a-z][a-z\d+.-]+:/i.test(name);

export function splitRequest(request: string): RequestParts {
  const loaders = hasScheme(request) ? '' : (/^.*(?<!\0)!/s.exec(request)?.[0] ?? '');
  const resource = request.slice(loaders.length);
  // A `#` that comes first starts a subpath import, and one before a slash is in a folder's name.
  const suffix = /(?<!\0)\?.*$|(?<!^|\0)#[^/\\]*$/s.exec(resource)?.[0] ?? '';
  const name = unescapePath(resource.slice(0, resource.length - suffix.length));
  return { loaders, name: name.startsWith('file:///') ? fileURLToPath(name) : name, suffix };
}

/** The target's query, then the import's. */
export function joinSuffixes(ofTarget: string, ofImport: string): string {
  if (ofTarget.startsWith('?') && ofImport.startsWith('?')) return `${ofTarget}&${ofImport.slice(1)}`;
  return ofImport.startsWith('?') ? ofImport : ofTarget + ofImport;
}

/** Loaders such as style-loader and vue-loader import the file that they are working on, and must get that file. */
export function isLoaderReentry({ request, issuer }: Import, file: string): boolean {
  const { loaders, suffix } = splitRequest(request);
  // `-!` alone is how css-loader writes the user's own @import.
  if (issuer === file) return suffix !== '' || (loaders !== '' && !loaders.startsWith('-!'));
  // The entry of a loader's child compiler.
  if (issuer === '') return loaders.startsWith('!!');
  // vue-loader can name a block of App.vue `App.vue.css`.
  return suffix !== '' && issuer === file + path.extname(issuer);
}
