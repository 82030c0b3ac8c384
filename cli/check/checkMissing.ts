import path from 'node:path';
import type { Import } from '../../variants/imports/findImports';
import { followImport } from '../../variants/imports/followImport';
import { findFile } from '../../variants/layers/findFile';
import type { View } from '../../variants/view';
import { isMissing } from '../imports/isMissing';
import type { Run } from './runLoaders';
import type { Survey, Use } from './survey';

/** For an import that leads to no file of the variant. */
export function checkMissing(candidate: Import, run: Pick<Run, 'placeOf'>, use: Use, survey: Survey): void {
  const { view, file } = use;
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
  const others = survey.project.views.filter((other) => followImport(other, candidate, file));
  // A stylesheet's bare name may be a package, or lie on a load path.
  if ((others.length === 0 && !request.startsWith('.')) || !isMissing(request, file, view)) return;
  const message =
    others.length > 0
      ? `This imports ${request}, which only ${others.map(({ name }) => name).join(' and ')} can find. Add the file, or put the import behind a directive.`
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
