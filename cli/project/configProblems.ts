import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import {
  asMergeRule,
  findConflicts,
  findUnguarded,
  hasScheme,
  isPathRequest,
  locateFolder,
  splitRequest,
  type VariantDefinition,
  type View,
} from '../../variants';
import { createMatcher, type Pattern } from '../../shared/files/globs';
import { describeObstacle } from '../../shared/files/obstacle';
import { lazy } from '../../shared/libraries';
import { toList } from '../../shared/objects';
import type { Project } from '.';
import type { Severity } from '../findings';

export type Problem = [severity: Severity, textInConfig: string, message: string];

export const missingFolders = ({ variant, pipeline }: View): Problem[] =>
  pipeline.overlays.layers.flatMap((layer): Problem[] => {
    const { from, to } = variant.overlays![layer.index]!;
    const obstacle = describeObstacle(layer.to, pipeline.root);
    if (obstacle) return [['error', to, `The overlay ${obstacle}`]];
    if (!fs.existsSync(layer.to))
      return [['error', to, `The overlay ${to} does not exist. Create the folder, or correct overlays.`]];
    if (fs.existsSync(layer.from)) return [];
    return [['warning', from, `The overlay ${to} covers nothing, as ${from} does not exist. Correct from.`]];
  });

export function missingTargets(view: View): Problem[] {
  return (view.variant.swaps ?? []).flatMap(({ to }): Problem[] => {
    if (typeof to !== 'string' || isBuiltin(to) || hasScheme(to) || view.router.findTarget(to)) return [];
    const { name } = splitRequest(to);
    const packageName = /^(?:@[^/]+\/)?[^/]+/.exec(name)?.[0] ?? name;
    const isLocal = isPathRequest(name) || fs.existsSync(path.join(view.root, packageName));
    if (fs.existsSync(locateFolder(isLocal ? name : packageName, view.root))) return [];
    // A bare name may be an alias or an external, which only the webpack config knows.
    const severity = isLocal || path.extname(name) !== '' ? 'error' : 'warning';
    return [
      [
        severity,
        to,
        `The replacement ${to} is neither a file nor an installed package. Create it, or correct swaps.`,
      ],
    ];
  });
}

export const patternsIn = ({
  forbid,
  owns = [],
  files = {},
  swaps = [],
  merge = [],
}: VariantDefinition): Record<string, readonly Pattern[]> => ({
  'forbid.files': [...(forbid?.files ?? []), ...owns],
  files: Object.keys(files),
  swaps: swaps.flatMap(({ file }) => file ?? []),
  merge: merge.flatMap((rule) => toList(asMergeRule(rule).files)),
});

/** Globs that match nothing on the disk, not even a file that git ignores. */
export function idlePatterns(project: Project, view: View): Problem[] {
  const owned = project.catalog.owned();
  const patterns = patternsIn(view.variant);
  const originals = lazy(() =>
    project.overlayFilesOf(view).map((file) => view.pipeline.overlays.originalOf(file)),
  );
  const isOnlyInOverlay = (pattern: string): boolean => originals().some(createMatcher(pattern, view.root));
  return Object.entries(patterns).flatMap(([key, list]) =>
    list
      .filter((pattern) => typeof pattern === 'string')
      .filter((pattern) => project.leadsNowhere(pattern) && !isOnlyInOverlay(pattern))
      .map((pattern): Problem => [
        'warning',
        pattern,
        `${key === 'forbid.files' && owned.has(pattern) ? 'owns' : key}: ${pattern} matches no file. Correct it, or remove it.`,
      ]),
  );
}

export const unguardedOverlays = (project: Project, view: View): Problem[] =>
  findUnguarded(view, [...project.overlayFilesOf(view), ...project.suffixedFiles()]).map(
    ({ overlay, message }) => ['warning', overlay, message],
  );

export const conflicts = ({ catalog }: Project, variant: string): Problem[] =>
  findConflicts(catalog, variant).map(({ key, message }) => ['warning', key, message]);
