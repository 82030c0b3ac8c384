import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { createNameMatcher, type Matcher } from '../../shared/files/globs';
import type { Job } from '../../shared/steps/job';
import { toList } from '../../shared/objects';
import type { Setup } from '../../shared/steps/step';
import { findTemplateTypos } from '../../shared/files/template';
import { invalidOptions } from '../../shared/options/validateOptions';
import { emitFiles, type FileSet } from './emitFiles';
import type { Entry } from './manifestEntries';
import { findHashPlaceholder, readManifest } from './readManifest';
import type { SassAssetMapOptions } from './schema';

export interface AssetSources {
  manifests: string[];
  files: FileSet;
  literal: Entry[];
  publicPath?: string;
  isKept: Matcher;
}

export function planAssets(options: SassAssetMapOptions, setup: Setup): AssetSources {
  const { manifest, files, assets, keys, publicPath } = options;
  const { context = '.', filename = '[path][name].[contenthash:8].[ext]' } = options;
  if (!manifest && !files && !assets)
    throw invalidOptions('sass-asset-map', 'set manifest, files or assets.');
  for (const typo of findTemplateTypos(filename)) setup.warn(typo);
  const placeholder = findHashPlaceholder(publicPath ?? '');
  if (placeholder) {
    throw invalidOptions(
      'sass-asset-map',
      `publicPath holds ${placeholder}, which nothing fills in. Give the final path.`,
    );
  }
  const matches = keys === undefined ? () => true : createNameMatcher(keys);
  return {
    manifests: toList(manifest).map((file) => path.resolve(setup.root, file)),
    files: { globs: toList(files), root: path.resolve(setup.root, context), filename },
    literal: Object.entries(assets ?? {}),
    publicPath,
    // Laravel Mix starts its names with a slash.
    isKept: (name) => matches(name) || (name.startsWith('/') && matches(name.slice(1))),
  };
}

export function collectAssets(sources: AssetSources, job: Job): Map<string, string> {
  const { manifests, files, literal, publicPath, isKept } = sources;
  const listed = manifests.flatMap((file) => readManifest(file, publicPath !== undefined, isKept, job));
  const emitted = emitFiles(files, isKept, job);
  // Emitted files are served from where the bundle is.
  const usesOutputPath = emitted.length > 0 && publicPath === undefined;
  if (usesOutputPath) job.dependsOn('outside');

  const all = [
    ...withPrefix(listed, publicPath),
    ...withPrefix(emitted, usesOutputPath ? job.publicPath() : publicPath),
    ...withPrefix(literal, publicPath),
  ];
  const kept = all.filter(([name]) => isKept(name));
  if (all.length > 0 && kept.length === 0)
    job.warn(new VariantError(`keys keeps none of the names, such as ${all[0]![0]}.`));
  return new Map(kept);
}

function withPrefix(entries: Entry[], publicPath = ''): Entry[] {
  if (publicPath === '') return entries;
  const prefix = publicPath.endsWith('/') ? publicPath : `${publicPath}/`;
  const isRelative = (url: string): boolean => !/^(?:[a-z][a-z\d+.-]*:|[/#])/i.test(url);
  return entries.map(([name, url]) => [name, isRelative(url) ? prefix + url.replace(/^\.\//, '') : url]);
}
