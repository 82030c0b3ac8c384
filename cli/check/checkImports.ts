import { relativePath } from '../../shared/files/paths';
import type { Output, Run } from './runLoaders';
import type { Survey, Use } from './survey';

/** Reports imports of forbidden files, and notes those of overlay files. */
export function checkImports(output: Output, run: Run, { view, file }: Use, survey: Survey): void {
  const { overlays } = view.pipeline;
  if (!view.variant.forbid?.files && overlays.layers.length === 0) return;
  const imports = output.imports();
  for (const candidate of imports.candidates) {
    const route = view.router.routeImport(candidate.request, file);
    if (!route) continue;
    if (overlays.layerOf(route.layer)) survey.importedOverlayFiles.add(route.layer);
    const module = route.file;
    const kind = module && view.forbids(module) && imports.kindOf(candidate);
    if (!kind) continue;

    const name = relativePath(view.root, view.contentOf(module));
    const place = run.placeOf(candidate.start);
    const remedy = 'Put the import behind a directive, or swap the file.';
    if (kind === 'value')
      survey.findings.add('error', place, `This imports ${name}, which is forbidden. ${remedy}`, view.name);
    else
      survey.findings.add(
        'warning',
        place,
        `This imports types from ${name}, which an export would lack. ${remedy}`,
        view.name,
      );
  }
}
