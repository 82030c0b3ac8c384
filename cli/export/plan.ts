import fs from 'node:fs';
import path from 'node:path';
import { isTextFile } from '../../variants/view/isTextFile';
import { isWithin, relativePath } from '../../shared/files/paths';
import type { Findings } from '../findings';
import type { Project } from '../project';
import type { View } from '../../variants/view';
import { emptyDeadText } from '../../loaders/ifdef/removeDeadText';
import { render } from '../render';
import { withProgress } from '../terminal';
import { findEarlierExports } from './earlierExports';
import { inspectCode, inspectConfig, inspectLines, inspectText, inspectUncovered } from './inspect';
import { Layout } from './layout';
import { relinkImports } from './relinkImports';
import type { NamedContent } from '../../shared/write';

/** Works out the whole tree, so that a mistake is known before anything is written. */
export function planExport(
  project: Project,
  view: View,
  findings: Findings,
  keepLines = false,
): NamedContent[] {
  inspectConfig(project, view, findings);
  const layout = new Layout(project, view, withoutEarlierExports(project.filesOf(view), view, findings));
  const planned: NamedContent[] = [];
  const links: string[] = [];
  for (let done = 0; done < layout.destinations.size;) {
    for (const file of withProgress('Reading', [...layout.destinations.keys()].slice(done))) {
      done++;
      if (fs.lstatSync(file).isSymbolicLink() && view.contentOf(file) === file) links.push(file);
      else planned.push(...planFile(file, view, layout, findings, keepLines));
    }
  }
  return [...planned, ...links.flatMap((link) => planLink(link, view, layout, findings))];
}

function withoutEarlierExports(files: string[], view: View, findings: Findings): string[] {
  const isNamed = (file: string): boolean => view.variant.include !== undefined && view.pipeline.covers(file);
  const isSource = (folder: string): boolean =>
    view.pipeline.overlays.layerOf(folder) !== undefined ||
    files.some((file) => isWithin(folder, file) && isNamed(file));
  const folders = findEarlierExports(files, view).filter((folder) => !isSource(folder));
  for (const file of folders) {
    const message =
      'This folder is left out, as it looks like an earlier export. Add it to .gitignore, or else to include.';
    findings.add('warning', { file }, message);
  }
  return files.filter((file) => !folders.some((folder) => isWithin(folder, file)));
}

function planFile(
  file: string,
  view: View,
  layout: Layout,
  findings: Findings,
  keepLines: boolean,
): NamedContent[] {
  const rendered = render(view, file, ['string-replace'], findings, keepLines ? emptyDeadText : undefined);
  if (!rendered) return [];
  const { origin } = rendered;
  const name = relativePath(view.root, layout.destinations.get(file)!);
  try {
    const isCovered = view.pipeline.covers(file);
    if (!isCovered && isTextFile(file)) inspectUncovered(rendered, view, findings);
    if (keepLines) inspectLines(rendered, view, findings);
    inspectCode(rendered, file, view, findings);
    const { content } = relinkImports(rendered, file, view, layout, findings);
    inspectText({ content, origin }, name, view, findings);
    // What is unchanged for certain is copied, and need not stay in memory.
    const isCopy = !isCovered && content === rendered.content;
    return [{ name, mode: fs.statSync(file).mode, ...(isCopy ? { copyOf: origin } : { content }) }];
  } catch (error) {
    findings.addError('error', origin, error);
    return [];
  }
}

/** A link stays a link, and leads into the new tree. */
function planLink(link: string, view: View, layout: Layout, findings: Findings): NamedContent[] {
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
