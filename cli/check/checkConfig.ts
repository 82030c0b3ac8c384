import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { isPathRequest, locateFolder } from '../../plugins/module-swap/folders';
import { hasScheme, splitRequest } from '../../plugins/module-swap/requests';
import { globFromRoot } from '../../shared/globs';
import { relativePath } from '../../shared/paths';
import { didYouMean } from '../../shared/suggest';
import type { Severity } from '../findings';
import { fileOfTarget } from '../imports/resolveImport';
import type { View } from '../project/view';
import type { Survey } from './survey';

type Problem = [severity: Severity, textInConfig: string, message: string];

/** Reports what the config names but the tree lacks or never uses. Call it after all files are checked. */
export function checkConfig(survey: Survey): void {
  const { project, findings } = survey;
  const report = (problems: Problem[], variant?: string): void => {
    for (const [severity, text, message] of problems)
      findings.add(severity, project.placeInConfig(text), message, variant);
  };
  for (const view of project.views) {
    const files = project.filesOf(view);
    report([...missingFolders(view), ...missingTargets(view), ...idlePatterns(view, files)], view.name);
    reportIdleOverlayFiles(view, files, survey);
  }
  if (!survey.isIncomplete) report(unusedNames(survey));
}

export const missingFolders = ({ variant, pipeline }: View): Problem[] =>
  pipeline.overlays.layers
    .filter(({ to }) => !fs.existsSync(to))
    .map(({ index }) => variant.overlays![index]!.to)
    .map((to) => ['error', to, `The overlay ${to} does not exist. Create the folder, or correct overlays.`]);

function missingTargets(view: View): Problem[] {
  return (view.variant.swaps ?? []).flatMap(({ to }): Problem[] => {
    if (typeof to !== 'string' || isBuiltin(to) || hasScheme(to) || fileOfTarget(view, to)) return [];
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

function idlePatterns({ variant, pipeline, root }: View, files: string[]): Problem[] {
  // What git ignores is not listed, so a pattern is idle only if the folder or file that it starts at is missing.
  const leadsNowhere = (pattern: string): boolean => {
    const glob = globFromRoot(pattern, root);
    return ![glob, glob.replace(/[^/]*[*?[{(!].*/, '')].some((start) =>
      fs.existsSync(path.resolve(root, start)),
    );
  };
  const forbidden = (variant.forbid?.files ?? []).filter((pattern) => typeof pattern === 'string');
  const isIdle = ({ original, matches }: (typeof pipeline.fileRules)[number]): boolean =>
    !files.some(matches) && leadsNowhere(original);
  return [
    ...forbidden.filter(leadsNowhere).map((pattern) => ['forbid.files', pattern] as const),
    ...pipeline.fileRules.filter(isIdle).map(({ original }) => ['files', original] as const),
  ].map(([key, pattern]) => [
    'warning',
    pattern,
    `${key}: ${pattern} matches no file. Correct it, or remove it.`,
  ]);
}

function reportIdleOverlayFiles(
  view: View,
  files: string[],
  { findings, importedOverlayFiles }: Survey,
): void {
  const { overlays } = view.pipeline;
  for (const file of files) {
    if (!overlays.layerOf(file) || view.layersOf(file).at(-1) !== file || importedOverlayFiles.has(file))
      continue;
    const original = overlays.originalOf(file);
    const hint = didYouMean(path.basename(file), view.disk.entriesOf(path.dirname(original)).keys());
    const message = `This overlay file covers nothing: there is no ${relativePath(view.root, original)}.`;
    findings.add('warning', { file }, message + (hint || ' Rename it, or remove it.'), view.name);
  }
}

function unusedNames({ project, variables, readVariables, usedStrings }: Survey): Problem[] {
  const strings = new Set(project.views.flatMap(({ variant }) => Object.keys(variant.strings)));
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
