import path from 'node:path';
import { findFile, followImport, type Import, type View } from '../../variants';
import { isMissing } from '../imports/isMissing';
import type { Run } from './runLoaders';
import type { Survey, Use } from './survey';

/** For an import that leads to no file of the variant. */
export function checkMissing(candidate: Import, run: Pick<Run, 'placeOf'>, use: Use, survey: Survey): void {
  const {
    group: { view },
    file,
  } = use;
  const { request, start, isStyle } = candidate;
  const target = path.resolve(path.dirname(view.pipeline.overlays.originalOf(file)), request);
  const obstacle = obstacleTo(target, isStyle, view);
  if (obstacle) {
    const message = `This imports ${request}, but ${obstacle}`;
    return void survey.faults.push({
      use,
      place: run.placeOf(start),
      message,
      missingIn: 'all',
      cause: obstacle,
    });
  }
  const finders = survey.layouts
    .splitFor(survey.all, candidate, file)
    .filter((other) => followImport(other.view, candidate, file));
  const others = survey.findings.inOrder(finders.flatMap(({ names }) => names));
  // A stylesheet's bare name may be a package, or lie on a load path.
  if ((others.length === 0 && !request.startsWith('.')) || !isMissing(request, file, view)) return;
  const who = others.length > 2 ? `[${survey.project.describe(others)}]` : others.join(' and ');
  const message =
    others.length > 0
      ? `This imports ${request}, which only ${who} can find. Add ${fileToAdd(finders[0]!.view, candidate, use)}, or put the import behind a directive.`
      : `This imports ${request}, which does not exist. Correct the path, or add the file.`;
  const folder = missingFolderOf(target, view);
  const cause = folder && `the folder ${view.nameOf(folder)} does not exist.`;
  survey.faults.push({
    use,
    place: run.placeOf(start),
    message,
    missingIn: others.length > 0 ? 'some' : 'all',
    cause,
  });
}

/** Where another platform has the file by its suffix, this one's is named. */
function fileToAdd(finder: View, candidate: Import, { group: { view }, file }: Use): string {
  const { layer = '' } = followImport(finder, candidate, file)!;
  const { overlays } = finder.pipeline;
  if (overlays.suffixes.plainOf(layer) === layer) return 'the file';
  const forms = view.pipeline.overlays.suffixes.formsOf(overlays.originalOf(layer));
  return [...new Set([forms[0]!, forms.at(-1)!])].map((form) => view.nameOf(form)).join(' or ');
}

function obstacleTo(target: string, isStyle: boolean, view: View): string | undefined {
  const obstacleAt = (name: string): string | undefined =>
    view.pipeline.overlays
      .candidatesOf(name)
      .map((candidate) => view.disk.obstacleAt(candidate, view.root))
      .find(Boolean);
  const blocked = findFile(target, isStyle, (name) => obstacleAt(name) !== undefined);
  return blocked && obstacleAt(blocked);
}

/** The outermost folder on the way that no layer has. */
function missingFolderOf(file: string, view: View): string | undefined {
  const folder = path.dirname(file);
  const exists = view.pipeline.overlays.candidatesOf(folder).some((one) => view.disk.stat(one) === 'folder');
  return exists || folder === file ? undefined : (missingFolderOf(folder, view) ?? folder);
}
