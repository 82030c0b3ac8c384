import fs from 'node:fs';
import path from 'node:path';
import { digestOf } from '../../../shared/files/fingerprint';
import { getOrCreate, toList } from '../../../shared/objects';
import { createRef, isPathRequest, readImportOptions, type VariantRef } from '../../../variants';
import type { App } from '../app';

/** It is JSON, and is written to required-server-files.json, which is deployed. */
export type LoaderOptions = {
  ref: VariantRef;
  configFiles: string[];
  /** `resolveAlias`, with absolute paths. A pattern has at most one `*`. */
  aliases: [pattern: string, targets: string[]][];
  /** The digest is for Turbopack's cache. */
  tsconfig: { file: string; digest: string } | null;
};

const known = new WeakMap<App, LoaderOptions>();

export const loaderOptionsOf = (app: App): LoaderOptions =>
  getOrCreate(known, app, () => {
    const { folder, config, configFile } = app;
    const file = [config.typescript?.tsconfigPath ?? 'tsconfig.json', 'jsconfig.json']
      .map((name) => path.resolve(folder, name))
      .find((one) => fs.existsSync(one));
    const placesOf = (to: unknown): string[] =>
      typeof to === 'string' && isPathRequest(to) ? [path.resolve(folder, to)] : [];
    return {
      ref: createRef(app, 'Turbopack'),
      configFiles: [...(configFile?.files ?? [])],
      aliases: Object.entries(config.turbopack?.resolveAlias ?? {}).map(([pattern, to]) => [
        pattern,
        toList<unknown>(to).flatMap(placesOf),
      ]),
      tsconfig: file ? { file, digest: digestOf(fs.readFileSync(file)) } : null,
    };
  });

const tsconfigs = new Map<string, ReturnType<typeof readImportOptions>>();

/** The absolute paths that an alias stands for. Turbopack's resolver cannot find a file that only an overlay has. */
export function followAlias({ aliases, tsconfig }: LoaderOptions, request: string): string[] {
  for (const [pattern, targets] of aliases) {
    const [start = '', end] = pattern.split('*');
    if (end === undefined ? request !== start : !request.startsWith(start) || !request.endsWith(end))
      continue;
    return targets.map((target) =>
      target.replace('*', () => request.slice(start.length, request.length - (end ?? '').length)),
    );
  }
  return tsconfig
    ? getOrCreate(tsconfigs, tsconfig.file + tsconfig.digest, () =>
        readImportOptions(tsconfig.file),
      ).placesOf(request)
    : [];
}
