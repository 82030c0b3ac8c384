// What one file of the tree holds.
import fs from 'node:fs';
import path from 'node:path';
import { emptyDeadText } from '../../loaders/ifdef/removeDeadText';
import { digestOf } from '../../shared/files/fingerprint';
import { isWithin, relativePath } from '../../shared/files/paths';
import { Draft } from '../../shared/steps/draft';
import { createJob, type Source } from '../../shared/steps/job';
import { decodeLeniently } from '../../shared/text/encoding';
import type { Content } from '../../shared/write';
import { mayHaveImports } from '../imports/findImports';
import { isTextFile } from '../view/isTextFile';
import { findKeyOutsideInclude, isUsuallyShipped } from '../view/outsideInclude';
import { ImportProblems } from './importProblems';
import { findUnresolved, inspectLines, inspectSyntax, inspectText } from './inspect';
import type { Entry, Layout } from './layout';
import { isError, problemOf, warningIn, type Problem } from './problems';
import type { TreeOptions } from './project';
import { Relinker, type Links } from './relinkImports';
import { render } from './render';
import type { TreeSources } from './sources';
import { stampBeforeReading, statOf } from './stamps';

/** How a file of the tree was made. It is plain JSON, and tells a later run whether to make it again. */
export interface TreeRecord extends Partial<Links> {
  file: string | false;
  /** Each source file that went into it, with its stamp. */
  inputs: Record<string, string>;
  /** Of its content and mode. Undefined if there is nothing to write. */
  digest?: string;
  problems?: Problem[];
  /** It can change while its inputs stay the same. */
  isVolatile?: boolean;
}

export interface PlannedFile {
  record: TreeRecord;
  content?: Content;
}

export const digestOfFile = (bytes: Buffer | string, mode = 0): string =>
  digestOf(bytes) + (mode & 0o777).toString(8);
export const digestOfLink = (target: string): string => `link to ${target}`;

const OUTSIDE_INCLUDE = {
  export: 'This file is outside include, so all its branches are exported. Include it, or forbid it.',
  run: 'This file has directives and is outside include, so it is left out. Add it to include, or to exclude if it is meant to stay as it is.',
};

export function planFile(
  entry: Entry,
  sources: TreeSources,
  layout: Layout,
  options: TreeOptions,
): PlannedFile {
  const { file, destination } = entry;
  if (file === false) return planText(/\.json$/.test(destination) ? '{}\n' : '');
  const { view } = sources;
  const record: TreeRecord = { file, inputs: { [file]: stampBeforeReading(file) } };
  const problems: Problem[] = [];
  const stats = statOf(file, 'lstatSync');
  let content: Content | undefined;
  try {
    if (!stats?.isFile()) view.disk.requireOpen(file);
    const isLink = stats?.isSymbolicLink() && view.contentOf(file) === file;
    content =
      isLink && !sources.readThrough.has(file)
        ? planLink(file, destination, sources, layout, record, problems)
        : planContent(file, destination, sources, layout, options, record, problems);
  } catch (error) {
    problems.push(problemOf('error', view.contentOf(file), error));
  }
  if (problems.length > 0) record.problems = problems;
  if (!problems.some(isError)) return { record, content };
  return { record: { ...record, digest: undefined, isVolatile: true } };
}

/** A file that we make up. */
export const planText = (content: string): PlannedFile => ({
  record: { file: false, inputs: {}, digest: digestOfFile(content, 0o644) },
  content: { content, mode: 0o644 },
});

function planContent(
  file: string,
  destination: string,
  sources: TreeSources,
  layout: Layout,
  { purpose, keepLines }: TreeOptions,
  record: TreeRecord,
  problems: Problem[],
): Content | undefined {
  const { view } = sources;
  const rendered = view.observe(
    {
      dependency: (kind, input) =>
        void (kind === 'folder' || (record.inputs[input] ??= stampBeforeReading(input))),
      volatile: () => (record.isVolatile = true),
    },
    () => render(view, file, ['string-replace'], problems, keepLines ? emptyDeadText : undefined),
  );
  if (!rendered) return undefined;
  const { origin } = rendered;
  const isCovered = view.pipeline.covers(file);
  const isText = isCovered || isTextFile(origin);
  const unresolved = !isCovered && isText && findUnresolved(rendered, view);
  if (unresolved) problems.push({ ...warningIn(origin, OUTSIDE_INCLUDE[purpose]), ...unresolved });
  if (unresolved && purpose === 'run') return undefined;
  const mayShipKey = !isCovered && isText && isUsuallyShipped(destination, view);
  const key = mayShipKey && findKeyOutsideInclude(decodeLeniently(rendered.content), origin, view);
  if (key) problems.push({ severity: 'warning', file: origin, ...key });

  const movesLines = Object.values(view.variant.strings).some((value) => /[\r\n]/.test(String(value)));
  if (keepLines && movesLines && isCovered) problems.push(...inspectLines(rendered, view.disk.read(origin)));
  // A command that runs in the tree names a syntax error itself, at the source's line.
  if (purpose === 'export') problems.push(...inspectSyntax(rendered, file));

  const { content } = mayHaveImports(file) ? relink(rendered) : rendered;
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  problems.push(...inspectText(bytes, relativePath(layout.top, destination), origin, view));
  if (path.basename(file) === 'package.json' && /\bvariant-loaders [a-z]+\b/.test(bytes.toString()))
    record.uses = ['tool'];
  const { mode } = fs.statSync(file);
  record.digest = digestOfFile(bytes, mode);
  // Text is written as it was inspected, as its source may be saved again meanwhile. Other files need not stay in memory.
  return isText || content !== rendered.content ? { content: bytes, mode } : { copyOf: origin, mode };

  function relink(source: Source): Source {
    const draft = new Draft(source, createJob(file, view.root, { keepsEncoding: () => true }));
    const ofImports = new ImportProblems(file, sources, layout, keepLines ? draft.text : undefined);
    const relinker = new Relinker(draft.text, file, destination, sources, layout, ofImports);
    draft.edit(relinker.relink());
    problems.push(...ofImports.found);
    for (const [key, value] of Object.entries(relinker.links))
      if (!Array.isArray(value) || value.length > 0) Object.assign(record, { [key]: value as unknown });
    return draft.finish();
  }
}

/** A link stays a link, and leads into the tree. */
function planLink(
  link: string,
  destination: string,
  { view }: TreeSources,
  layout: Layout,
  record: TreeRecord,
  problems: Problem[],
): Content | undefined {
  record.dependsOn = 'files';
  const real = fs.existsSync(link) ? fs.realpathSync(link) : undefined;
  const module = real && (view.layersOf(real)[0] ?? real);
  const home = real && layout.homeOf(real);
  const holdsFiles = (folder: string): boolean =>
    layout.isInside(folder) && layout.entries.some((entry) => isWithin(folder, entry.destination));
  const target = module && (layout.destinationOf(module) ?? (holdsFiles(home!) && home));
  if (!target || target === destination) {
    problems.push(warningIn(link, 'This link is left out, as what it leads to is not in the tree.'));
    return undefined;
  }
  if (layout.isOptional(module)) record.needs = [module];
  const linkTo = path.relative(path.dirname(destination), target) || '.';
  record.digest = digestOfLink(linkTo);
  return { linkTo };
}
