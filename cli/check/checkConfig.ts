import { createMatcher } from '../../shared/files/globs';
import { toList } from '../../shared/objects';
import { asMergeRule, isJsonFile } from '../../variants';
import {
  conflicts,
  idlePatterns,
  missingFolders,
  missingTargets,
  unguardedOverlays,
  type Problem,
} from '../project/configProblems';
import type { Survey } from './survey';

/** Reports what the config names but the tree lacks or never uses. Call it after all files are checked. */
export function checkConfig(survey: Survey): void {
  const { project, findings } = survey;
  const report = (problems: Problem[], variants?: string | string[]): void => {
    for (const [severity, text, message] of problems)
      findings.add(severity, project.placeInConfig(text), message, variants);
  };
  for (const { view, names } of survey.all.split(survey.layouts.aspect)) {
    report(
      [
        ...missingFolders(view),
        ...missingTargets(view),
        ...idlePatterns(project, view),
        ...unguardedOverlays(project, view),
      ],
      names,
    );
  }
  for (const name of project.catalog.names) report(conflicts(project, name), name);
  report([...idleCombinations(survey), ...idleMerges(survey)]);
  if (!survey.isIncomplete) report(unusedNames(survey));
}

function idleCombinations({ project: { catalog } }: Survey): Problem[] {
  const used = new Set(
    catalog.combinations.length > 0 ? catalog.names.flatMap((name) => catalog.partsOf(name)) : [],
  );
  return catalog.combinations
    .filter((combination) => !used.has(combination))
    .map(({ place }) => [
      'warning',
      'combinations',
      `${place} matches only variants that skip leaves out. Correct it, or remove it.`,
    ]);
}

/** A glob that matches nothing at all is named with the other idle globs. */
function idleMerges({ project }: Survey): Problem[] {
  const rules = project.catalog.entries.flatMap(({ settings }) => settings.merge ?? []);
  const globs = new Set(
    rules.flatMap((rule) => toList(asMergeRule(rule).files)).filter((one) => typeof one === 'string'),
  );
  return [...globs].flatMap((glob): Problem[] => {
    const files = project.allFiles().filter(createMatcher(glob, project.root));
    if (files.length === 0 || files.some(isJsonFile)) return [];
    return [['warning', glob, `merge: ${glob} matches no JSON file, and no other kind merges. Remove it.`]];
  });
}

function unusedNames({ project, variables, readVariables, usedStrings }: Survey): Problem[] {
  const strings = new Set(
    project.views.flatMap(({ variant }) => Object.keys({ ...variant.strings, ...variant.text })),
  );
  return [
    ...Object.keys(variables)
      .filter((name) => !readVariables.has(name) && !project.catalog.dimensions.names.includes(name))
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
