import { findForbiddenImport, followImport, type Import } from '../../variants';
import { checkMissing } from './checkMissing';
import type { Output, Run } from './runLoaders';
import type { Survey, Use } from './survey';

/** Reports imports of forbidden and of missing files, and notes those of layers. */
export function checkImports(output: Output, run: Pick<Run, 'placeOf'>, use: Use, survey: Survey): void {
  for (const candidate of output.imports()) {
    for (const group of survey.layouts.splitFor(use.group, candidate, use.file))
      checkImport(candidate, run, { ...use, group }, survey);
  }
}

function checkImport(candidate: Import, run: Pick<Run, 'placeOf'>, use: Use, survey: Survey): void {
  const { group, file } = use;
  const { view } = group;
  const { overlays } = view.pipeline;
  const route = followImport(view, candidate, file);
  if (!route) {
    if ((candidate.isStyle || candidate.request.startsWith('.')) && candidate.isRequired())
      checkMissing(candidate, run, use, survey);
    return;
  }
  if (route.layer && overlays.standsIn(route.layer)) survey.importedLayers.add(route.layer);
  const forbidden = findForbiddenImport(view, candidate, route);
  if (forbidden) {
    const { message, isTypeOnly } = forbidden;
    const place = run.placeOf(candidate.start);
    if (!isTypeOnly) survey.faults.push({ use, place, message });
    else if (view.pipeline.covers(file)) survey.findings.add('warning', place, message, group.names);
  }
}
