import path from 'node:path';
import { isWithin, relativePath } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { didYouMean } from '../../shared/options/suggest';
import {
  idlePatterns,
  missingFolders,
  missingTargets,
  unguardedOverlays,
  type Problem,
} from '../project/configProblems';
import type { View } from '../../variants/view';
import { Importers } from '../imports/importers';
import { isLikelyCopied, pathsInBundlerConfigs } from './bundlerConfigs';
import { checkUncovered } from './checkUncovered';
import { judgeFaults } from './judgeFaults';
import type { Survey } from './survey';

/**
 * Reports what the config names but the tree lacks or never uses, and what else shows only in the project as a whole.
 * Call it after all files are checked.
 */
export function checkConfig(survey: Survey): void {
  const { project, findings } = survey;
  const importers = new Importers(project);
  const named = lazy(() => pathsInBundlerConfigs(project));
  checkUncovered(survey, importers, named);
  judgeFaults(survey, importers);
  const report = (problems: Problem[], variant?: string): void => {
    for (const [severity, text, message] of problems)
      findings.add(severity, project.placeInConfig(text), message, variant);
  };
  for (const view of project.views) {
    const files = project.filesOf(view);
    report(
      [
        ...missingFolders(view),
        ...missingTargets(view),
        ...idlePatterns(project, view),
        ...unguardedOverlays(project, view),
      ],
      view.name,
    );
    reportIdleOverlayFiles(view, files, named, survey);
  }
  if (!survey.isIncomplete) report(unusedNames(survey));
}

function reportIdleOverlayFiles(
  view: View,
  files: string[],
  named: () => string[],
  { findings, importedOverlayFiles }: Survey,
): void {
  const { overlays } = view.pipeline;
  for (const file of files) {
    const layer = overlays.layerOf(file);
    if (!layer || view.disk.stat(layer.from) === 'missing') continue;
    if (view.layersOf(file).at(-1) !== file || importedOverlayFiles.has(file)) continue;
    const original = overlays.originalOf(file);
    const hint = didYouMean(path.basename(file), view.disk.namesIn(path.dirname(original)));
    // The overlay's own `from` is often named as the first part of an entry's path.
    const inner = named().filter((folder) => !isWithin(folder, layer.from));
    if (!hint && isLikelyCopied(original, view, inner)) continue;
    const message = `This overlay file covers nothing: there is no ${relativePath(view.root, original)}.`;
    findings.add('warning', { file }, message + (hint || ' Rename it, or remove it.'), view.name);
  }
}

function unusedNames({ project, variables, readVariables, usedStrings }: Survey): Problem[] {
  const strings = new Set(
    project.views.flatMap(({ variant }) => Object.keys({ ...variant.strings, ...variant.text })),
  );
  return [
    ...Object.keys(variables)
      .filter((name) => !readVariables.has(name))
      .map((name): Problem => [
        'warning',
        name,
        `No condition reads the variable ${name}. Use it, or remove it.`,
      ]),
    ...[...strings]
      .filter((key) => !usedStrings.has(key))
      .map((key): Problem => ['warning', key, `No file holds the string ${key}. Use it, or remove it.`]),
  ];
}
