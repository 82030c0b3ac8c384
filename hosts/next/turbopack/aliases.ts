// Turbopack's resolver cannot find a file that only an overlay has, so aliases are followed here too.
import fs from 'node:fs';
import path from 'node:path';
import { json5 } from '../../../shared/libraries';
import { toList } from '../../../shared/objects';
import { isPathRequest } from '../../../variants/layers/folders';
import { findInstalled } from '../installed';
import type { NextConfig } from '../types';

/** Patterns with at most one `*`, most specific first, and the absolute paths that they stand for. */
export type AliasTable = [pattern: string, targets: string[]][];

interface Paths {
  baseUrl?: string;
  paths?: Record<string, string[]>;
  /** Of the file that has `paths`. */
  folder?: string;
}

export function readAliases(folder: string, { typescript, turbopack }: NextConfig): AliasTable {
  const file = [typescript?.tsconfigPath ?? 'tsconfig.json', 'jsconfig.json']
    .map((name) => path.resolve(folder, name))
    .find((one) => fs.existsSync(one));
  const { baseUrl, paths = {}, folder: owner = folder } = file ? readPaths(file, []) : {};
  const fixedLength = ([pattern]: AliasTable[number]): number =>
    pattern.includes('*') ? pattern.indexOf('*') : 1e6;
  const ofTypeScript = Object.entries(paths)
    .map(([pattern, targets]): AliasTable[number] => [
      pattern,
      targets.map((to) => path.resolve(baseUrl ?? owner, to)),
    ])
    .sort((a, b) => fixedLength(b) - fixedLength(a));
  const ofTurbopack = Object.entries(turbopack?.resolveAlias ?? {}).map(
    ([pattern, targets]): AliasTable[number] => [
      pattern,
      toList(targets).flatMap((to) =>
        typeof to === 'string' && isPathRequest(to) ? path.resolve(folder, to) : [],
      ),
    ],
  );
  const ofBaseUrl: AliasTable = baseUrl ? [['*', [path.join(baseUrl, '*')]]] : [];
  return [...ofTurbopack, ...ofTypeScript, ...ofBaseUrl];
}

export function followAlias(table: AliasTable, request: string): string[] {
  for (const [pattern, targets] of table) {
    const [start, end] = pattern.split('*') as [string, string?];
    if (end === undefined ? request !== start : !request.startsWith(start) || !request.endsWith(end))
      continue;
    const middle = request.slice(start.length, request.length - (end?.length ?? 0));
    return targets.map((target) => target.replace('*', () => middle));
  }
  return [];
}

function readPaths(file: string, passed: string[]): Paths {
  const folder = path.dirname(file);
  try {
    const { extends: bases, compilerOptions: { baseUrl, paths } = {} } = json5().parse<{
      extends?: string | string[];
      compilerOptions?: Paths;
    }>(fs.readFileSync(file, 'utf8'));
    const inherited = toList(bases)
      .flatMap((name) => findBase(name, file) ?? [])
      .filter((base) => !passed.includes(base))
      .map((base) => readPaths(base, [...passed, file]));
    const own = [
      baseUrl !== undefined && { baseUrl: path.resolve(folder, baseUrl) },
      paths && { paths, folder },
    ];
    return Object.assign({}, ...inherited, ...own) as Paths;
  } catch {
    // Next.js reports what is wrong with the file.
    return {};
  }
}

const findBase = (name: string, from: string): string | undefined =>
  [`${name}.json`, `${name}/tsconfig.json`, name]
    .map((request) => findInstalled(request, path.dirname(from)))
    .find(Boolean);
