import { relativePath } from '../../shared/files/paths';
import { followImport } from '../../variants/imports/followImport';
import { checkMissing } from './checkMissing';
import type { Output, Run } from './runLoaders';
import type { Survey, Use } from './survey';

const REMEDY = 'Put the import behind a directive, or swap the file.';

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
    const module = route.file;
    const kind = module && view.forbids(module) && candidate.kind();
    if (!module || (kind !== 'value' && kind !== 'type')) continue;

    const name = relativePath(view.root, view.contentOf(module));
    const place = run.placeOf(candidate.start);
    if (kind === 'value') {
      survey.faults.push({ use, place, message: `This imports ${name}, which is forbidden. ${REMEDY}` });
    } else if (view.pipeline.covers(file)) {
      const message = `This imports types, or nothing that is used, from ${name}, which is forbidden. A build passes, but not a type check or an export. ${REMEDY}`;
      survey.findings.add('warning', place, message, view.name);
    }
  }
}
