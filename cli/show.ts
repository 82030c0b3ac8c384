import path from 'node:path';
import { canonicalPath, render, type Problem, type View } from '../variants';
import { VariantError } from '../shared/errors';
import { difference } from './difference';
import { EXIT, type ExitCode } from './exitCodes';
import { Findings } from './findings';
import type { Commands } from './commands';
import { loadProject, type Project, type ProjectOptions } from './project';
import { displayPath } from '../shared/files/paths';
import { coloursFor } from './terminal';

export interface ShowOptions {
  variant?: string;
  diff?: string;
}

export async function show(
  project: Project,
  given: string,
  { variant, diff }: ShowOptions,
): Promise<ExitCode> {
  const views = [variant, ...(diff === undefined ? [] : [diff])].map((name) => project.viewOf(name));
  const file = canonicalPath(path.resolve(given));
  if (!views.some((view) => view.router.has(file))) {
    throw new VariantError(
      `${given} is not a file in ${views.map(({ name }) => name).join(' or ')}. Check the path.`,
    );
  }
  const findings = new Findings();
  const [own, other] = views.map((view) => contentIn(view, file, findings));
  for (const line of findings.lines(coloursFor(process.stderr))) console.error(line);
  if (findings.fail() || (diff === undefined && !own)) return EXIT.findings;

  const labels = views.map(({ name }) => `${name}/${displayPath(file)}`);
  const nothing = Buffer.alloc(0);
  const colours = coloursFor(process.stdout);
  process.stdout.write(
    diff === undefined ? own! : await difference(own ?? nothing, other ?? nothing, labels, colours),
  );
  return EXIT.ok;
}

/** Undefined if the variant has no such file. What else a reader should know goes to stderr. */
function contentIn(view: View, file: string, findings: Findings): Buffer | undefined {
  const say = (fact: string): undefined =>
    void console.error(`In ${view.name}, ${displayPath(file)} ${fact}.`);
  const route = view.router.route(file, { request: '', issuer: '' });
  if (!route) return say('does not exist');
  const module = route.file;
  if (module === false) {
    say('is swapped for an empty module');
    return Buffer.alloc(0);
  }
  if (!module) return say(`is swapped for ${route.swap!.to}, which is not a file of the project`);
  if (view.forbids(module)) return say('is forbidden');
  const obstacle = view.layers.obstacleAt(module);
  if (obstacle) return void findings.add('error', { file }, `This file is covered, but ${obstacle}`);
  if (view.contentOf(module) !== file) say(`comes from ${displayPath(view.contentOf(module))}`);
  const problems: Problem[] = [];
  const source = render(view, module, ['string-replace', 'filename-injector'], problems);
  for (const problem of problems) findings.add(problem.severity, problem, problem.message);
  return source && Buffer.from(source.content);
}

export function addShow(commands: Commands): void {
  commands
    .add('show <file>', 'print a file as a variant sees it')
    .option('--variant <name>', 'default: the environment variable VARIANT')
    .option('--diff <other>', 'print what another variant changes')
    .action(async (file: string, options: ProjectOptions & ShowOptions) => {
      commands.exitWith(await show(await loadProject(options), file, options));
    });
}
