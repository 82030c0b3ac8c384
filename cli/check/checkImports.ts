import { relativePath } from '../../shared/paths';
import { fileOfTarget, resolveImport, swapFor } from '../imports/resolveImport';
import type { Use } from './checkFile';
import type { Output, Run } from './runLoaders';
import type { Survey } from './survey';

/** Reports imports of forbidden files, and notes those of overlay files. */
export function checkImports(output: Output, run: Run, { view, file }: Use, survey: Survey): void {
  const { overlays } = view.pipeline;
  if (!view.variant.forbid?.files && overlays.layers.length === 0) return;
  const imports = output.imports();
  for (const candidate of imports.candidates) {
    const found = resolveImport(view, file, candidate.request);
    if (!found) continue;
    if (overlays.layerOf(found)) survey.importedOverlayFiles.add(found);
    const target = swapFor(view, found, candidate.request, file);
    const module = target === undefined ? found : target && fileOfTarget(view, target);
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
