import { relativePath } from '../../shared/files/paths';
import type { Import } from '../imports/findImports';
import { isMissing } from '../imports/isMissing';
import type { Output, Run } from './runLoaders';
import type { Survey, Use } from './survey';

const REMEDY = 'Put the import behind a directive, or swap the file.';

/** Reports imports of forbidden and of missing files, and notes those of overlay files. */
export function checkImports(output: Output, run: Pick<Run, 'placeOf'>, use: Use, survey: Survey): void {
  const { view, file } = use;
  const { overlays } = view.pipeline;
  const imports = output.imports();
  const isPlain = !view.variant.forbid?.files && overlays.layers.length === 0;
  for (const candidate of isPlain ? output.notOnDisk() : imports.candidates) {
    const route = view.router.routeImport(candidate.request, file);
    if (!route) {
      if (imports.isRequired(candidate)) checkMissing(candidate, run, use, survey);
      continue;
    }
    if (overlays.layerOf(route.layer)) survey.importedOverlayFiles.add(route.layer);
    const module = route.file;
    const kind = module && view.forbids(module) && imports.kindOf(candidate);
    if (!kind) continue;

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

function checkMissing({ request, start }: Import, run: Pick<Run, 'placeOf'>, use: Use, survey: Survey): void {
  const { view, file } = use;
  const others = survey.project.views.filter((other) => other.router.routeImport(request, file));
  // A stylesheet's bare name may be a package, or lie on a load path.
  if ((others.length === 0 && !request.startsWith('.')) || !isMissing(request, file, view)) return;
  const message =
    others.length > 0
      ? `This imports ${request}, which only ${others.map(({ name }) => name).join(' and ')} can find. Add the file, or put the import behind a directive.`
      : `This imports ${request}, which does not exist. Correct the path, or add the file.`;
  survey.faults.push({
    use,
    place: run.placeOf(start),
    message,
    missingIn: others.length > 0 ? 'some' : 'all',
  });
}
