// Files of overlays, and files with a suffix, that do not do what they were likely meant to.
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { jsonc } from '../../shared/libraries';
import { getOrCreate, isRecord } from '../../shared/objects';
import { didYouMean, typoDistance } from '../../shared/options/suggest';
import { decodeLeniently } from '../../shared/text/encoding';
import { isJsonFile, stemOf, type View } from '../../variants';
import { unlessFaulty } from '../imports/importers';
import { isLikelyCopied, isLikelyRoute } from './bundlerConfigs';
import type { Survey } from './survey';

/** An original with fewer is as well replaced whole. */
const FEWEST_KEYS = 3;

/** Extensions of one kind of file. */
const KINDS = [
  /^\.(?:png|jpe?g|gif|svg|webp|avif)$/i,
  /^\.(?:css|s[ac]ss|less|styl)$/i,
  /^\.(?:woff2?|[ot]tf)$/i,
  /^\.(?:json[5c]?|ya?ml)$/i,
];

/** `named` are the paths in the bundler's configs. */
export function checkLayers(survey: Survey, named: () => string[]): void {
  const { project, findings, layouts, all } = survey;
  const { suffixes } = all.view.pipeline.overlays;
  const keys = new Map<string, Set<string>>();
  const keysOf = (file: string): Set<string> =>
    getOrCreate(keys, file, () =>
      keysIn(unlessFaulty(() => jsonc().parse(decodeLeniently(project.disk.read(file))) as unknown)),
    );

  for (const file of project.allFiles()) {
    const own = suffixes.suffixesOf(file);
    if ((own.length === 0 && project.overlayFolderOf(file) === undefined) || !project.disk.isFile(file))
      continue;
    const adviceFor = (view: View): string => {
      if (view.forbids(file)) return '';
      if (own.length > 1) return twoSuffixes(own.toReversed().join(''));
      const layers = view.layersOf(file);
      const lower = layers.includes(file) ? layers[layers.indexOf(file) + 1] : undefined;
      if (lower !== undefined) return layers[0] === file ? lostKeys(file, layers.at(-1)!, view, keysOf) : '';
      return layers.at(-1) !== file || survey.importedLayers.has(file) ? '' : idleLayer(file, view, named);
    };
    for (const { view, names } of layouts.groupsFor(file, adviceFor)) {
      const advice = adviceFor(view);
      if (advice) findings.add('warning', { file }, advice, names);
    }
  }
  checkSuffixes(survey);
}

const twoSuffixes = (both: string): string =>
  `This file has two suffixes, so it covers nothing. Add "${both}" to the suffixes of a combination.`;

function keysIn(value: unknown, above = '', keys = new Set<string>()): Set<string> {
  for (const [key, inner] of Object.entries(isRecord(value) ? value : {})) {
    if (isRecord(inner)) keysIn(inner, `${above}${key}\0`, keys);
    else keys.add(above + key);
  }
  return keys;
}

function lostKeys(file: string, original: string, view: View, keysOf: (file: string) => Set<string>): string {
  const { merges, isExcluded } = view.pipeline;
  if (
    !isJsonFile(file) ||
    !isJsonFile(original) ||
    merges.has(file) ||
    isExcluded(file) ||
    view.forbids(original)
  )
    return '';
  const all = keysOf(original);
  const kept = [...keysOf(file)].filter((key) => all.has(key)).length;
  if (all.size < FEWEST_KEYS || kept * 2 >= all.size) return '';
  const name = view.nameOf(view.pipeline.overlays.originalOf(file));
  return `This file has ${kept} of the ${all.size} keys of ${view.nameOf(original)}, and the rest are lost. Add ${name} to merge, where null deletes a key.`;
}

/** For a file that covers nothing, and that nothing imports. */
function idleLayer(file: string, view: View, named: () => string[]): string {
  const { overlays } = view.pipeline;
  const layer = overlays.layerOf(file);
  if (layer && view.disk.stat(layer.from) === 'missing') return '';
  const original = overlays.originalOf(file);
  const { dir, base, name, ext } = path.parse(original);
  const isAlike = (other: string): boolean =>
    KINDS.some((kind) => kind.test(ext) && kind.test(path.extname(other)));
  // The overlay's own `from` is often named as the first part of an entry's path.
  const folders = named().filter((folder) => !isWithin(folder, layer?.from ?? dir));
  const needsNoImport = isLikelyCopied(original, view, folders) || isLikelyRoute(original, view);
  const isMeant = (other: string): boolean =>
    path.parse(other).name === name &&
    ((layer !== undefined && !needsNoImport) || isAlike(other)) &&
    view.layersOf(path.join(dir, other))[0] === path.join(dir, other);
  const meant = view.disk.mayHold(dir, stemOf(base), isMeant) && [...view.disk.namesIn(dir)].find(isMeant);
  const what = layer ? 'overlay file' : 'file';
  if (meant) {
    const remedy = `Make it a ${path.extname(meant)} file, or name the two in swaps.`;
    return `This ${what} covers nothing: its extension is not that of ${view.nameOf(path.join(dir, meant))}. ${remedy}`;
  }
  // A file with a suffix needs no plain one.
  if (!layer) return '';
  const hint = didYouMean(base, view.disk.namesIn(dir));
  if (!hint && needsNoImport) return '';
  return `This overlay file covers nothing: there is no ${view.nameOf(original)}.${hint || ' Rename it, or remove it.'}`;
}

/** A platform may well have no file of its own yet, so only a likely slip is named. */
function checkSuffixes({ project, findings }: Survey): void {
  const all = project.catalog.suffixes();
  const names = all.length > 0 ? project.allFiles().map((file) => path.basename(file)) : [];
  const inNames = new Set(names.flatMap((name) => name.match(/(?<=.)\.[^.]+(?=\.)/g) ?? []));
  for (const suffix of all.filter((one) => !inNames.has(one) && one.length > 3)) {
    const meant = [...inNames].find((other) => !all.includes(other) && typoDistance(suffix, other) <= 1);
    if (meant)
      findings.add(
        'warning',
        project.placeInConfig(suffix),
        `No file has the suffix ${suffix}. Did you mean ${meant}?`,
      );
  }
}
