import path from 'node:path';
import { Draft } from '../../shared/steps/draft';
import type { Edit } from '../../shared/text/edits';
import { createJob, type Source } from '../../shared/steps/job';
import { relativePath } from '../../shared/files/paths';
import type { Findings } from '../findings';
import { findFile } from '../../variants/layers/findFile';
import type { View } from '../../variants/view';
import { findImports, mayHaveImports } from '../../variants/imports/findImports';
import type { Layout } from './layout';

/** Corrects the relative imports that would lead elsewhere once overlays have moved into place. */
export function relinkImports(
  source: Source,
  file: string,
  view: View,
  layout: Layout,
  findings: Findings,
): Source {
  if (!mayHaveImports(file)) return source;
  const draft = new Draft(source, createJob(file, view.root, { keepsEncoding: () => true }));
  const folder = path.dirname(layout.destinations.get(file)!);
  const edits = findImports(draft.text, file).flatMap((link): Edit[] => {
    const { request, start, end, isStyle } = link;
    const follow = (name: string): string | undefined =>
      findFile(path.resolve(folder, name), isStyle, (destination) => layout.has(destination));
    const target = view.router.routeImport(request, file, isStyle)?.layer;
    if (!target) return [];
    const known = layout.destinations.get(target);
    if ((known && follow(request) === known) || !link.kind()) return [];
    if (!layout.allows(target)) {
      const message = `This file imports ${relativePath(view.root, target)}, which is left out.`;
      findings.add('warning', { file: source.origin }, message);
      return [];
    }
    const destination = layout.include(target);
    if (follow(request) === destination) return [];
    const full = relativePath(folder, destination).replace(/^(?!\.\.\/)/, './');
    // Spelt as the author did, with or without an extension, where that finds the same file.
    const short = full.slice(0, full.length - path.extname(full).length) + path.extname(request);
    return [{ start, end, text: follow(short) === destination ? short : full }];
  });
  draft.edit(edits);
  return draft.finish();
}
