// Files that the variant's steps pass by: those outside `include`, and those in `exclude`.
import { getOrCreate } from '../../shared/objects';
import { decodeLeniently } from '../../shared/text/encoding';
import { createLocator } from '../../shared/text/position';
import { OUTSIDE_INCLUDE } from '../../variants/audit/describeLeak';
import { findDroppedBlocks } from '../../variants/audit/droppedBlocks';
import type { View } from '../../variants/view';
import { isTextFile } from '../../variants/view/isTextFile';
import type { Severity } from '../findings';
import { isUsualEntry, unlessFaulty, type Importers } from '../imports/importers';
import { looksGenerated } from '../imports/isMissing';
import { isLikelyCopied } from './bundlerConfigs';
import { checkImports } from './checkImports';
import { Output } from './runLoaders';
import type { Survey } from './survey';

export function checkUncovered(survey: Survey, importers: Importers, named: () => string[]): void {
  const { project, findings } = survey;
  const viewsByFile = new Map<string, View[]>();
  for (const view of project.views) {
    for (const file of project.filesOf(view)) {
      if (view.pipeline.covers(file) || view.forbids(file) || view.contentOf(file) !== file) continue;
      if (view.layersOf(file)[0] === file) getOrCreate(viewsByFile, file, () => []).push(view);
    }
  }

  for (const [file, views] of viewsByFile) {
    const text = isTextFile(file) && unlessFaulty(() => decodeLeniently(project.disk.read(file)));
    if (!text) continue;
    const output = new Output(text, file, project.disk);
    const locate = createLocator(text);
    for (const view of views) {
      const use = { view, file, isHidden: false };
      // An earlier build has thousands of imports that lead nowhere.
      if (!looksGenerated(file, view) || isBuiltFromSources(file, view, importers, true))
        checkImports(output, { placeOf: (offset) => ({ file, ...locate(offset) }) }, use, survey);
      const [block] = view.pipeline.isExcluded(file) ? [] : findDroppedBlocks(text, file, view.pipeline);
      const severity = block && severityOfBlock(file, view, named, importers);
      if (!severity) continue;
      const when = severity === 'error' ? 'so the build fails' : 'so a build that takes the file fails';
      const message = `This block is to be dropped, but the file is outside include, ${when}. ${OUTSIDE_INCLUDE}`;
      findings.add(severity, { file, ...block.position }, message, view.name);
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
