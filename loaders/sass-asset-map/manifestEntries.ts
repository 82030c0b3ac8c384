import path from 'node:path';
import { isRecord, toList } from '../../shared/objects';

export type Entry = [name: string, url: string];

const isString = (value: unknown): value is string => typeof value === 'string';

/** The names and URLs in a parsed manifest of any known form. */
export function manifestEntries(manifest: Record<string, unknown>): Entry[] {
  const isCreateReactApp = isRecord(manifest.files) && Object.values(manifest.files).every(isString);
  if (isCreateReactApp && (Array.isArray(manifest.entrypoints) || Object.keys(manifest).length === 1)) {
    return Object.entries(manifest.files as Record<string, string>);
  }
  return Object.entries(manifest).flatMap(([name, value]): Entry[] => {
    if (isString(value)) return [[name, value]];
    if (!isRecord(value) || name === 'entrypoints' || name === 'metadata') return [];
    // Vite has both `file` and `src`; webpack-assets-manifest has `src` beside `integrity`.
    const url = value.file ?? value.src;
    return isString(url) ? [[name, url]] : chunkEntries(name, value);
  });
}

/** assets-webpack-plugin lists URLs by chunk and extension, and those of no chunk under "". */
function chunkEntries(chunk: string, byExtension: Record<string, unknown>): Entry[] {
  return Object.entries(byExtension).flatMap(([extension, value]) => {
    const urls = toList(value).filter(isString);
    const isUrl = (url: string): boolean => fileNameOf(url).endsWith(`.${extension}`);
    if (chunk !== '' && urls.length === 1)
      return urls.filter(isUrl).map((url): Entry => [`${chunk}.${extension}`, url]);
    return urls.filter(isUrl).map((url): Entry => [withoutHash(fileNameOf(url)), url]);
  });
}

const fileNameOf = (url: string): string => path.posix.basename(url.replace(/[?#].*/, ''));

const withoutHash = (name: string): string =>
  name.replace(/(?<=.)[.-](?=[a-f]*\d)[\da-f]{6,}(?=\.[^.]+$)/, '');
