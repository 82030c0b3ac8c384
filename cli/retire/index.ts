import fs from 'node:fs';
import { displayPath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { decodeText, encodeText } from '../../shared/text/encoding';
import { createLocator } from '../../shared/text/position';
import { createWordFinder } from '../../shared/text/words';
import { rewriteFiles } from '../../shared/write';
import type { View } from '../../variants';
import { difference } from '../difference';
import { EXIT, type ExitCode } from '../exitCodes';
import { Findings } from '../findings';
import { createCommitTest } from '../commitTest';
import type { Project } from '../project';
import { coloursFor, count } from '../terminal';
import { readFlag, type Flag } from './flag';
import { findOrphans } from './orphans';
import { findChange } from './prove';
import { removeFlag } from './removeFlag';

export interface RetireOptions {
  dryRun?: boolean;
}

interface Change {
  path: string;
  before: Buffer;
  after: Buffer;
}

const UNCOMMITTED = 'This file has work that is in no git commit. Commit it first.';

export async function retire(
  project: Project,
  setting: string,
  { dryRun }: RetireOptions,
): Promise<ExitCode> {
  const flag = readFlag(setting, project);
  project.requireSources();
  const [faults, left] = [new Findings(), new Findings()];
  const changes = [...sourcesOf(project)].flatMap(([file, views]) => {
    try {
      return changeOf(file, views, flag, { faults, left }) ?? [];
    } catch (error) {
      faults.addError('error', file, error);
      return [];
    }
  });
  const isCommitted = createCommitTest();
  for (const { path } of changes)
    if (!dryRun && !isCommitted(path)) faults.add('error', { file: path }, UNCOMMITTED);
  if (faults.fail()) {
    console.error(
      [...faults.lines(coloursFor(process.stderr), project.describe), 'No file was changed.'].join('\n'),
    );
    return EXIT.findings;
  }

  const orphans =
    changes.length > 0 ? findOrphans(project, new Map(changes.map(({ path, after }) => [path, after]))) : [];
  const colours = coloursFor(process.stdout);
  if (!dryRun) await rewriteFiles(changes);
  for (const { path, before, after } of dryRun ? changes : [])
    console.log(await difference(before, after, [displayPath(path), displayPath(path)], colours));

  const summary = `${dryRun ? 'Would take' : 'Took'} ${flag.name} out of ${count(changes.length, 'file')}`;
  const leftLines = left.lines(colours);
  const sections = [
    changes.length > 0 &&
      section(
        `${summary}. Every variant keeps its text.`,
        changes.map(({ path }) => displayPath(path)),
      ),
    changes.length + leftLines.length === 0 && `No condition reads ${flag.name}.`,
    leftLines.join('\n'),
    configAdvice(project, flag, leftLines.length > 0),
    orphans.length > 0 && section('Nothing imports these files any more:', orphans.map(displayPath)),
  ];
  console.log(sections.filter(Boolean).join('\n\n'));
  return EXIT.ok;
}

const section = (heading: string, lines: string[]): string => [heading, ...lines].join('\n  ');

/** Each file whose directives some variant reads, with those variants. Two links to one file are one file. */
function sourcesOf(project: Project): Map<string, View[]> {
  const sources = new Map<string, View[]>();
  const realPaths = new Map<string, string>();
  for (const view of project.views) {
    const covered = project.filesOf(view).filter((file) => view.pipeline.covers(file));
    const contents = covered.flatMap((file) => [file, view.contentOf(file)]).filter(project.disk.isFile);
    const real = contents.map((file) => getOrCreate(realPaths, file, () => fs.realpathSync(file)));
    for (const file of new Set(real)) getOrCreate(sources, file, () => []).push(view);
  }
  return sources;
}

function changeOf(
  file: string,
  views: View[],
  flag: Flag,
  { faults, left }: Record<'faults' | 'left', Findings>,
): Change | undefined {
  const first = views[0]!;
  const before = first.disk.read(file);
  const decoded = decodeText(before);
  if (!decoded.text.includes(flag.path[0]!)) return undefined;

  const name = first.nameOf(file);
  const settings = first.pipeline.ifdef();
  const { text } = removeFlag(decoded.text, flag, settings, name);
  // Asked again, as the user needs the lines of the new text.
  for (const warning of removeFlag(text, flag, settings, name).left) left.addError('warning', file, warning);
  if (text === decoded.text) return undefined;

  for (const view of views.filter((one) => !one.forbids(file))) {
    const change = findChange(decoded.text, text, view, name);
    if (change) faults.addError('error', file, change, view.name);
  }
  return { path: file, before, after: encodeText({ ...decoded, text }) };
}

function configAdvice(
  { configFile, disk, catalog }: Project,
  { name, path, value }: Flag,
  isStillRead: boolean,
): string {
  const { text } = decodeText(disk.read(configFile));
  const locate = createLocator(text);
  const lines = createWordFinder([path.at(-1)!])(text).map(({ start }) => {
    const { line, lineText } = locate(start);
    return `${displayPath(configFile)}:${line}  ${lineText.trim()}`;
  });
  const advice = `${isStillRead ? 'Once nothing reads it, delete' : 'Delete'} ${name} from`;
  if (lines.length === 0) return `${advice} the file that ${displayPath(configFile)} takes it from.`;
  const list = section(`${advice} the config:`, [...new Set(lines)]);
  if (!catalog.dimensions.names.includes(name)) return list;
  return `${list}\nIt is a dimension: move the settings of ${String(value)} into base. The variants' names then lose that part.`;
}
