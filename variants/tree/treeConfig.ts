// The small variants config of a tree: what only a bundler can apply, for this one variant.
import path from 'node:path';
import { createMatcher, type Pattern } from '../../shared/files/globs';
import { isWithin } from '../../shared/files/paths';
import { isRecord, toList } from '../../shared/objects';
import type { VariantsConfig, VariantSettings } from '../config/schema';
import { resolverOf } from '../imports/resolver';
import { isPathRequest } from '../layers/folders';
import type { Swap } from '../layers/schema';
import type { Layout } from './layout';
import { warningIn, type Problem } from './problems';
import type { Links } from './relinkImports';
import type { TreeSources } from './sources';
import { relativeRequest } from './spellImport';
import { isWritable, mapStrings, PathFromConfig, writeConfig } from './writeConfig';

export interface TreeConfig {
  /** Undefined if nothing in the tree would read it. */
  text?: string;
  problems: Problem[];
  notes: string[];
}

const BUNDLER_KEYS = ['limits', 'define', 'provide', 'filename', 'sassAssets'] as const;
const TEXT_KEYS = ['variables', 'ifdef', 'strings', 'text'] as const;

const isForPackages = (pattern: Pattern): boolean => String(pattern).includes('node_modules');
/** `filename: {}` asks for the defaults. */
const isSet = ([key, value]: [string, unknown]): boolean =>
  key === 'filename' ? isRecord(value) : Object.keys(value ?? {}).length > 0;
const withoutEmpty = <T extends object>(settings: T): T =>
  Object.fromEntries(Object.entries(settings).filter(isSet)) as T;

export function planTreeConfig(
  sources: TreeSources,
  layout: Layout,
  uses: Set<Links['uses'][number]>,
): TreeConfig {
  const { view, project } = sources;
  const { variant, name } = view;
  const pick = (keys: readonly (keyof VariantSettings)[]): VariantSettings =>
    withoutEmpty(Object.fromEntries(keys.map((key) => [key, variant[key]])));
  const [forBundler, forPackages] = [pick(BUNDLER_KEYS), settingsForPackages(sources, layout)];
  const includesPackages = toList(variant.include).some(isForPackages);
  const requestSwaps = (variant.swaps ?? []).filter(
    ({ request, to }) =>
      request && typeof to !== 'function' && !(typeof request === 'string' && isPathRequest(request)),
  );

  const skipped = [
    ...Object.keys(forBundler),
    ...[...Object.keys(forPackages), ...(includesPackages ? ['include'] : [])].map(
      (key) => `${key} of installed packages`,
    ),
  ];
  const notes = uses.has('plugin')
    ? []
    : [
        ...(skipped.length > 0 ? [`Not applied, as only a bundler can: ${skipped.join(', ')}.`] : []),
        ...noteSwappedPackages(requestSwaps, sources),
      ];
  if (uses.size === 0 || !isWithin(layout.top, project.configFile)) return { problems: [], notes };

  // A config that wires the loaders by hand reads the variables itself.
  const needsText = includesPackages || (uses.has('config') && !uses.has('plugin'));
  const swaps = [...(forPackages.swaps ?? []), ...requestSwaps].map((swap) => inTree(swap, sources, layout));
  const settings = withoutEmpty({ ...(needsText && pick(TEXT_KEYS)), ...forBundler, ...forPackages, swaps });
  const lost = Object.entries(settings)
    .filter(([, value]) => !isWritable(value))
    .map(([key]) => key);
  const isOwnPath = (text: string): boolean => path.isAbsolute(text) && isWithin(layout.top, text);
  const fromRoot = (text: string): string => (isOwnPath(text) ? relativeRequest(view.root, text) : text);
  // A bundler looks for a provided module from each file that uses it.
  const fromConfig = (text: string): string | PathFromConfig =>
    isOwnPath(text)
      ? new PathFromConfig(relativeRequest(path.dirname(project.configFile), layout.homeOf(text)))
      : text;
  const written = Object.entries(settings).map(([key, value]) => [
    key,
    key === 'define' ? value : mapStrings(value, key === 'provide' ? fromConfig : fromRoot),
  ]);
  const config: VariantsConfig = {
    applied: true,
    defaultVariant: name,
    ...withoutEmpty({
      include: mapStrings(patternsInUse(variant.include, sources, layout), fromRoot),
      exclude: mapStrings(patternsInUse(variant.exclude, sources, layout), fromRoot),
    }),
    variants: { [name]: Object.fromEntries(written) as VariantSettings },
  };
  const message = (key: string): string =>
    `${key} holds a function or an object of a class, which the tree's config cannot. Use a plain value.`;
  const isModule = /\bexport\s+default\b/.test(view.disk.read(project.configFile).toString());
  return {
    text: writeConfig(config, project.configFile, isModule),
    problems: lost.map((key) => ({ ...warningIn(project.configFile, message(key)), variant: name })),
    notes,
  };
}

/** The tree has no copy of an installed package, so what changes or forbids one is left to a plugin. */
function settingsForPackages({ view }: TreeSources, layout: Layout): VariantSettings {
  const { overlays = [], swaps = [], files = {}, forbid } = view.variant;
  const outside = view.pipeline.overlays.layers.filter(({ from }) => !layout.isInside(from));
  return withoutEmpty({
    overlays: outside.map(({ index }) => overlays[index]!),
    swaps: swaps.filter(({ file }) => file && isForPackages(file)),
    files: Object.fromEntries(Object.entries(files).filter(([original]) => isForPackages(original))),
    forbid: withoutEmpty({ files: forbid?.files?.filter(isForPackages) }),
  });
}

/** A swap's target may have moved, if it is an overlay's file. */
function inTree(swap: Swap, { view }: TreeSources, layout: Layout): Swap {
  const found = typeof swap.to === 'string' ? view.router.findTarget(swap.to) : undefined;
  const destination = found && layout.destinationOf(view.layersOf(found)[0] ?? found);
  return destination && destination !== found ? { ...swap, to: destination } : swap;
}

function noteSwappedPackages(swaps: Swap[], { view }: TreeSources): string[] {
  const isInstalled = (request: string): boolean =>
    resolverOf(view).placesOf(request, view.root, false).some(isForPackages);
  const names = swaps.flatMap(({ request }) =>
    typeof request === 'string' && isInstalled(request) ? request : [],
  );
  return names.length > 0 ? [`Installed packages still get the original of: ${names.join(', ')}.`] : [];
}

/** The others may name another variant's folder. */
function patternsInUse(
  patterns: VariantsConfig['include'],
  { view }: TreeSources,
  layout: Layout,
): Pattern[] {
  return toList(patterns).filter((pattern) => {
    const matches = createMatcher(
      typeof pattern === 'string' ? pattern.replace(/^!(?!\()/, '') : pattern,
      view.root,
    );
    return isForPackages(pattern) || layout.entries.some(({ destination }) => matches(destination));
  });
}
