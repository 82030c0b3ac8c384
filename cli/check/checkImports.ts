import { followImport } from '../../variants/imports/followImport';
import { findForbiddenImport } from '../../variants/imports/forbiddenImport';
import { checkMissing } from './checkMissing';
import type { Output, Run } from './runLoaders';
import type { Survey, Use } from './survey';

/** Reports imports of forbidden and of missing files, and notes those of overlay files. */
export function checkImports(output: Output, run: Pick<Run, 'placeOf'>, use: Use, survey: Survey): void {
  const { view, file } = use;
  const { overlays } = view.pipeline;
  const imports = output.imports();
  const isPlain = !view.pipeline.mayForbid && overlays.isEmpty;
  for (const candidate of isPlain ? output.notOnDisk() : imports) {
    const route = followImport(view, candidate, file);
    if (!route) {
      if ((candidate.isStyle || candidate.request.startsWith('.')) && candidate.isRequired())
        checkMissing(candidate, run, use, survey);
      continue;
    }
    if (route.layer && overlays.layerOf(route.layer)) survey.importedOverlayFiles.add(route.layer);
    const forbidden = findForbiddenImport(view, candidate, route);
    if (!forbidden) continue;
    const { message, isTypeOnly } = forbidden;
    const place = run.placeOf(candidate.start);
    if (!isTypeOnly) survey.faults.push({ use, place, message });
    else if (view.pipeline.covers(file)) survey.findings.add('warning', place, message, view.name);
  }
}
