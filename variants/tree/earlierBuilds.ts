// An earlier build or export holds another variant's text. Where git does not ignore it, it must be told from the sources.
import fs from 'node:fs';
import path from 'node:path';
import { fixedStartOf, globFromRoot } from '../../shared/files/globs';
import { isWithin, relativePath } from '../../shared/files/paths';
import { getOrCreate, toList } from '../../shared/objects';
import { resolverOf } from '../imports/resolver';
import type { View } from '../view';
import type { Scope } from './scope';

export interface EarlierBuild {
  folder: string;
  kind: 'build' | 'export';
}

const ALWAYS_OUTPUT =
  /^(?:dist(?:[-_.].+)?|storybook-static|\.(?:next|nuxt|output|svelte-kit|angular|astro|turbo|parcel-cache))$/;
/** Projects keep scripts and sources under these names too. */
const OFTEN_OUTPUT = /^(?:build|out|output|release|www|coverage)$/;
/** A bundler's or compiler's helpers, a source map, or minified code. */
const BUNDLED =
  /__webpack_modules__|webpackBootstrap|__toESM|"__esModule"|^\W{1,4}# sourceMappingURL=|^.{500}|^\(\(\)=>\{/m;
const MOST_FILES_READ = 20;

/** `collected` are the folders that `run --collect` filled. */
export function findEarlierBuilds(
  files: string[],
  view: View,
  scope: Scope,
  collected: string[],
): EarlierBuild[] {
  const { packageFolders } = scope;
  const outDirs = packageFolders.flatMap((folder) => resolverOf(view).tsconfigIn(folder).outDirs);
  const builds = [...collected, ...outDirs].filter((folder) => files.some((file) => isWithin(folder, file)));
  for (const [folder, held] of foldersIn(packageFolders, files)) {
    const name = path.basename(folder);
    if (ALWAYS_OUTPUT.test(name) || (OFTEN_OUTPUT.test(name) && holdsBundle(held))) builds.push(folder);
  }
  const found = [
    ...[...new Set(builds)].map((folder) => ({ folder, kind: 'build' as const })),
    ...findEarlierExports(files, view.root).map((folder) => ({ folder, kind: 'export' as const })),
  ];
  const isSource = ({ folder, kind }: EarlierBuild): boolean =>
    packageFolders.some((other) => isWithin(folder, other)) ||
    view.pipeline.overlays.layers.some(({ from, to }) => isWithin(folder, from) || isWithin(folder, to)) ||
    (kind === 'build' ? isNamedByInclude(folder, view) : isIncluded(folder, files, view));
  return found.filter((one) => !isSource(one));
}

/** A glob such as `**` or `packages` takes in a build by chance. */
const isNamedByInclude = (folder: string, { variant, root }: View): boolean =>
  toList(variant.include).some(
    (one) =>
      typeof one === 'string' && isWithin(folder, path.resolve(root, fixedStartOf(globFromRoot(one, root)))),
  );

const isIncluded = (folder: string, files: string[], { variant, pipeline }: View): boolean =>
  pipeline.overlays.layerOf(folder) !== undefined ||
  (variant.include !== undefined && files.some((file) => isWithin(folder, file) && pipeline.covers(file)));

/** The folders right inside `parents`, each with its files. */
function foldersIn(parents: string[], files: string[]): Map<string, string[]> {
  const wanted = new Set(parents);
  const held = new Map<string, string[]>();
  for (const file of files) {
    let folder = path.dirname(file);
    for (; !wanted.has(folder) && folder !== path.dirname(folder); folder = path.dirname(folder))
      if (wanted.has(path.dirname(folder))) getOrCreate(held, folder, () => []).push(file);
  }
  return held;
}

const holdsBundle = (files: string[]): boolean =>
  files
    .filter((file) => /\.(?:[cm]?js|css|map)$/.test(file) && fs.existsSync(file))
    .slice(0, MOST_FILES_READ)
    .some((file) => looksCompiled(file, fs.readFileSync(file, 'latin1')));

export const looksCompiled = (file: string, text: string): boolean =>
  file.endsWith('.map') || (/\.(?:[cm]?js|css)$/.test(file) && BUNDLED.test(text));

/** Exports carry no mark, but one that was written into the project repeats the project's own paths. */
function findEarlierExports(files: string[], root: string): string[] {
  const names = new Set(files.filter((file) => isWithin(root, file)).map((file) => relativePath(root, file)));
  const tallies = new Map<string, { all: number; repeated: number }>();
  for (const name of names) {
    for (const { index } of name.matchAll(/\//g)) {
      const tally = getOrCreate(tallies, name.slice(0, index), () => ({ all: 0, repeated: 0 }));
      tally.all++;
      if (names.has(name.slice(index + 1))) tally.repeated++;
    }
  }
  return [...tallies]
    .filter(([, { all, repeated }]) => repeated >= Math.max(2, all * 0.8, (names.size - all) / 4))
    .map(([folder]) => path.join(root, folder));
}
