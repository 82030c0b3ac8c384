// What would make an exported tree leak or break.
import path from 'node:path';
import { findText } from '../../variants/audit/findText';
import type { Source } from '../../shared/steps/job';
import { isWithin } from '../../shared/files/paths';
import { createLocator } from '../../shared/text/position';
import { decodeText, isBinary } from '../../shared/text/encoding';
import { escapeRegExp } from '../../shared/text/escape';
import { findSyntaxError } from '../../shared/text/findSyntaxError';
import type { Findings, Place } from '../findings';
import type { Project } from '../project';
import { idlePatterns, missingFolders, unguardedOverlays } from '../project/configProblems';
import type { View } from '../../variants/view';
import { readDirectives } from '../../loaders/ifdef/readDirectives';
import { mayHaveImports } from '../../variants/imports/findImports';

/** A typo in another variant counts too: it is what keeps that variant's files out of this tree. */
export function inspectConfig(project: Project, view: View, findings: Findings): void {
  for (const other of project.views) {
    for (const [severity, text, message] of [...missingFolders(other), ...idlePatterns(project, other)]) {
      findings.add(other === view ? severity : 'warning', project.placeInConfig(text), message, other.name);
    }
  }
  for (const [severity, text, message] of unguardedOverlays(project, view))
    findings.add(severity, project.placeInConfig(text), message, view.name);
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

export function inspectUncovered({ content, origin }: Source, view: View, findings: Findings): void {
  if (view.pipeline.isExcluded(origin)) return;
  const scanned = readDirectives(content, view.pipeline.ifdef());
  const first = scanned?.directives.find(({ kind }) => !['unknown', 'error', 'warning'].includes(kind));
  if (!scanned || !first) return;
  const message = 'This file is outside include, so all its branches are exported. Include it, or forbid it.';
  findings.add('warning', { file: origin, ...scanned.locate(first.offset) }, message);
}

export function inspectCode({ content, origin }: Source, file: string, view: View, findings: Findings): void {
  if (!mayHaveImports(file)) return;
  const { text } = decodeText(content);
  const warn = (message: string): void => findings.add('warning', { file: origin }, message);
  // Changed text comes as a string.
  if (typeof content === 'string' && findSyntaxError(text, file))
    warn('The exported file does not parse. Run check to see where.');

  const [top, ...beneath] = view.layersOf(file);
  if (top !== file || beneath.length === 0) return;
  const stem = escapeRegExp(path.parse(file).name.replace(/^_/, ''));
  const aliased = new RegExp(
    `(?:from|import|require\\(|@use|@forward)\\s*['"]([^.'"][^'"]*/${stem}(?:\\.\\w+)?)['"]`,
  ).exec(text);
  if (aliased)
    warn(
      `If ${aliased[1]} is the file beneath this overlay, it is not exported. Import it by a relative path.`,
    );
}

export function inspectLines({ content, origin }: Source, view: View, findings: Findings): void {
  const written = view.disk.read(origin);
  const linesIn = (text: Source['content']): number => decodeText(text).text.split(/\r\n?|\n/).length;
  if (written.equals(Buffer.from(content)) || linesIn(content) === linesIn(written)) return;
  const message = 'A value of strings has a line end, so the lines after it move. Write it on one line.';
  findings.add('warning', { file: origin }, message);
}

export function inspectText({ content, origin }: Source, name: string, view: View, findings: Findings): void {
  const texts = view.variant.forbid?.text ?? [];
  if (texts.length === 0) return;
  const bytes = Buffer.from(content);
  for (const text of new Set([
    ...findText(bytes, name, texts),
    ...texts.filter((text) => name.includes(text)),
  ])) {
    const message = `${name} would hold ${JSON.stringify(text)}, which is forbidden. Put it behind a directive, or forbid the file.`;
    findings.add(
      'error',
      isBinary(bytes) ? { file: origin } : placeOf(text, bytes, origin, view),
      message,
      view.name,
    );
  }
}

/** Found by its whole line, since the source may hold the text in a dead branch too. */
function placeOf(text: string, exported: Buffer, origin: string, { disk }: View): Place {
  const line = exported
    .toString()
    .split('\n')
    .find((candidate) => candidate.includes(text));
  const source = disk.read(origin).toString();
  const start = line === undefined ? -1 : source.indexOf(line);
  return { file: origin, ...(start !== -1 && createLocator(source)(start + line!.indexOf(text))) };
}
