// Files that the variant's steps pass by: those outside `include`, and those in `exclude`.
import { getOrCreate } from '../../shared/objects';
import { decodeLeniently } from '../../shared/text/encoding';
import { createLocator } from '../../shared/text/position';
import {
  findDroppedBlocks,
  findKeyOutsideInclude,
  isTextFile,
  OUTSIDE_INCLUDE,
  type View,
} from '../../variants';
import type { Severity } from '../findings';
import { isUsualEntry, unlessFaulty, type Importers } from '../imports/importers';
import { looksGenerated } from '../imports/isMissing';
import { isLikelyCopied } from './bundlerConfigs';
import { checkImports } from './checkImports';
import { Output } from './runLoaders';
import type { Survey, Use } from './survey';

export function checkUncovered(uses: Use[], survey: Survey, named: () => string[]): void {
  const { project, findings, importers } = survey;
  const byFile = new Map<string, Use[]>();
  for (const use of uses) getOrCreate(byFile, use.file, () => []).push({ ...use, isHidden: false });

  for (const [file, all] of byFile) {
    const text = isTextFile(file) && unlessFaulty(() => decodeLeniently(project.disk.read(file)));
    if (!text) continue;
    const output = new Output(text, file);
    const locate = createLocator(text);
    for (const use of all) {
      // An earlier build has thousands of imports that lead nowhere.
      const groups = looksGenerated(file, use.group.view)
        ? use.group
            .split(survey.behaviour())
            .filter(({ view }) => isBuiltFromSources(file, view, importers, true))
        : [use.group];
      for (const group of groups)
        checkImports(
          output,
          { placeOf: (offset) => ({ file, ...locate(offset) }) },
          { ...use, group },
          survey,
        );
      if (use.group.view.pipeline.isExcluded(file)) continue;
      for (const alike of use.group.split(...survey.texts.aspectsOf(text, file))) {
        const [block] = findDroppedBlocks(text, file, alike.view.pipeline);
        const key = findKeyOutsideInclude(text, file, alike.view);
        for (const { view, names } of (block ?? key) ? alike.split(survey.behaviour()) : []) {
          const severity = severityOfBlock(file, view, named, importers);
          if (severity && key)
            findings.add('warning', { file, line: key.line, column: key.column }, key.message, names);
          if (!severity || !block) continue;
          const when = severity === 'error' ? 'so the build fails' : 'so a build that takes the file fails';
          const message = `This block is to be dropped, but the file is outside include, ${when}. ${OUTSIDE_INCLUDE}`;
          findings.add(severity, { file, ...block.position }, message, names);
        }
      }
    }
  }
}

/** Whether imports lead to the file from one that the variant covers, or from an entry. */
export function isBuiltFromSources(
  file: string,
  view: View,
  importers: Importers,
  isCertain: boolean,
): boolean {
  const { roots } = importers.ancestryOf(file, view, isCertain);
  return roots.some((root) => root !== file && (view.pipeline.covers(root) || isUsualEntry(root, view)));
}

/** Undefined where nothing suggests that a build takes the file, as with a README. */
function severityOfBlock(
  file: string,
  view: View,
  named: () => string[],
  importers: Importers,
): Severity | undefined {
  const original = view.pipeline.overlays.originalOf(file);
  if (named().includes(original) || isBuiltFromSources(file, view, importers, true)) return 'error';
  const isLikely =
    isLikelyCopied(original, view, named()) ||
    isUsualEntry(file, view) ||
    isBuiltFromSources(file, view, importers, false);
  return isLikely ? 'warning' : undefined;
}
