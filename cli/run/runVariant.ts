// One variant: its tree is made, the command runs there while the tree follows the source, and the result is judged.
import { claimTree, isError, WorkingTree, type Problem } from '../../variants';
import { EXIT } from '../exitCodes';
import type { Project } from '../project';
import { problemsOfConfig } from '../project/treeProblems';
import { withProgress } from '../terminal';
import { collectFrom } from './collect';
import { follow } from './follow';
import { launch } from './launch';
import type { Output } from './output';
import { stopProcessesIn } from './processes';
import type { Signals } from './signals';

export interface VariantRun {
  project: Project;
  variant: string;
  command: string[];
  collect: string | undefined;
  signals: Signals;
  output: Output;
}

export interface Outcome {
  exitCode: number;
  /** For the closing table. */
  result: string;
}

export async function runVariant(run: VariantRun): Promise<Outcome> {
  const { project, variant, command } = run;
  const claim = await claimTree(project.root, variant, command.join(' '));
  try {
    const startTime = Date.now();
    const tree = new WorkingTree(project, variant);
    if (claim.followsKilledRun && (await stopProcessesIn(tree.folder)))
      run.output.note(`Stopped the command that a killed run of ${variant} had left behind.`);
    return await runInTree(tree, startTime, run);
  } finally {
    claim.release();
  }
}

async function runInTree(tree: WorkingTree<Project>, startTime: number, run: VariantRun): Promise<Outcome> {
  const { variant, command, collect, signals, output } = run;
  const { project, view } = tree.sources;
  const fails = (problems: Problem[]): boolean =>
    project.isStrict ? problems.length > 0 : problems.some(isError);
  project.requireSources();
  const ofConfig = problemsOfConfig(project, view);
  const opened = tree.open(
    (problems) => fails([...ofConfig, ...problems]),
    (entries) => withProgress('Reading', entries),
  );
  const problems = [...ofConfig, ...opened.problems];
  output.report({ ...opened, problems });
  if (fails(problems)) {
    output.note('The command was not started.');
    return { exitCode: EXIT.findings, result: 'errors in the source' };
  }
  if (await signals.haveCome()) return { exitCode: signals.exitCode!, result: 'stopped' };

  const follower = follow(tree, startTime, output);
  const exitCode = await launch(command, tree, variant, signals, output).finally(follower.stop);
  const closed = tree.close();
  output.report(closed);
  if (signals.exitCode !== undefined) return { exitCode, result: 'stopped' };
  if (exitCode !== 0) return { exitCode, result: `exit code ${exitCode}` };
  if (fails(closed.problems) || follower.hasFailed())
    return { exitCode: EXIT.findings, result: 'errors in the tree' };
  return { exitCode, result: collect === undefined ? 'done' : await collectFrom(tree, collect, output) };
}
