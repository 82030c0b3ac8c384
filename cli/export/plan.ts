import fs from 'node:fs';
import path from 'node:path';
import { scanDirectives } from '../../loaders/ifdef/scanDirectives';
import { findText } from '../../plugins/variant/findText';
import { isTextFile } from '../../plugins/variant/isTextFile';
import { VariantError } from '../../shared/errors';
import type { Source } from '../../shared/job';
import { isWithin, relativePath } from '../../shared/paths';
import { createLocator } from '../../shared/position';
import { decodeText } from '../../shared/text';
import { missingFolders } from '../check/checkConfig';
import type { Findings } from '../findings';
import type { Project } from '../project';
import type { View } from '../project/view';
import { render } from '../render';
import { withProgress } from '../terminal';
import { Layout } from './layout';
import { relinkImports } from './relinkImports';
import type { PlannedFile } from './writeTree';

/** Works out the whole tree, so that a mistake is known before anything is written. */
export function planExport(project: Project, view: View, findings: Findings): PlannedFile[] {
  reportOverlays(project, view, findings);
  const layout = new Layout(project, view);
  const planned: PlannedFile[] = [];
  const links: string[] = [];
  for (let done = 0; done < layout.destinations.size;) {
    for (const file of withProgress('Reading', [...layout.destinations.keys()].slice(done))) {
      done++;
      if (view.disk.isLink(file) && view.contentOf(file) === file) links.push(file);
      else planned.push(...planFile(file, view, layout, findings));
    }
  }
  return [...planned, ...links.flatMap((link) => planLink(link, view, layout, findings))];
}

function reportOverlays(project: Project, view: View, findings: Findings): void {
  for (const [severity, text, message] of missingFolders(view))
    findings.add(severity, project.placeInConfig(text), message);
  for (const { from, index } of view.pipeline.overlays.layers) {
    const written = view.variant.overlays![index]!.from;
    if (isWithin(view.root, from) && !from.slice(view.root.length).split(path.sep).includes('node_modules'))
      continue;
    findings.add(
      'warning',
      project.placeInConfig(written),
      `The overlay of ${written} is not applied, as that is not in the tree.`,
    );
  }
}

function planFile(file: string, view: View, layout: Layout, findings: Findings): PlannedFile[] {
  const rendered = render(view, file, ['string-replace'], findings);
  if (!rendered) return [];
  const { origin } = rendered;
  const name = relativePath(view.root, layout.destinations.get(file)!);
  try {
    const isCovered = view.pipeline.covers(file);
    if (!isCovered && isTextFile(file)) reportDirectives(rendered, view, findings);
    const { content } = relinkImports(rendered, file, view, layout, findings);
    reportForbiddenText(Buffer.from(content), name, origin, view, findings);
    // What is unchanged for certain is copied, and need not stay in memory.
    const isCopy = !isCovered && content === rendered.content;
    return [{ name, mode: fs.statSync(file).mode, ...(isCopy ? { copyOf: origin } : { content }) }];
  } catch (error) {
    findings.addError('error', origin, error);
    return [];
  }
}

function reportDirectives({ content, origin }: Source, view: View, findings: Findings): void {
  try {
    const { text } = decodeText(content);
    const locate = createLocator(text);
    const { directives } = scanDirectives(text, view.ifdef, locate);
    const first = directives.find(({ kind }) => !['unknown', 'error', 'warning'].includes(kind));
    const message =
      'This file is outside include, so all its branches are exported. Include it, or forbid it.';
    if (first) findings.add('warning', { file: origin, ...locate(first.offset) }, message);
  } catch (error) {
    // A file outside include need not be readable as source.
    if (!(error instanceof VariantError)) throw error;
  }
}

function reportForbiddenText(
  content: Buffer,
  name: string,
  origin: string,
  view: View,
  findings: Findings,
): void {
  const texts = view.variant.forbid?.text ?? [];
  if (texts.length === 0) return;
  for (const text of new Set([
    ...findText(content, name, texts),
    ...texts.filter((text) => name.includes(text)),
  ])) {
    const message = `${name} would hold ${JSON.stringify(text)}, which is forbidden. Put it behind a directive, or forbid the file.`;
    findings.add('error', { file: origin }, message, view.name);
  }
}

/** A link stays a link, and leads into the new tree. */
function planLink(link: string, view: View, layout: Layout, findings: Findings): PlannedFile[] {
  const destination = layout.destinations.get(link)!;
  const real = fs.existsSync(link) ? fs.realpathSync(link) : undefined;
  const holdsFiles = (folder: string): boolean =>
    isWithin(view.root, folder) && [...layout.destinations.values()].some((file) => isWithin(folder, file));
  const home = real && view.pipeline.overlays.originalOf(real);
  const target =
    real && (layout.destinations.get(view.layersOf(real)[0] ?? real) ?? (holdsFiles(home!) && home));
  if (target && target !== destination) {
    return [
      {
        name: relativePath(view.root, destination),
        linkTo: path.relative(path.dirname(destination), target) || '.',
      },
    ];
  }
  findings.add('warning', { file: link }, 'This link is left out, as what it leads to is not in the tree.');
  return [];
}
