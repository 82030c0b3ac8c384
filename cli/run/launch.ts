import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import path from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { VariantError } from '../../shared/errors';
import type { WorkingTree } from '../../variants';
import type { Output } from './output';
import { MARK, signalProcessesIn, stopProcessesIn } from './processes';
import type { Signals } from './signals';

/** A terminal sends Ctrl-C to the command itself. It is passed on late, in case it came from elsewhere. */
const TERMINAL_GRACE_MS = 2000;
/** A daemon that the command started may keep its pipes open. */
const DRAIN_MS = 500;

/** Runs the command in the tree, and gives its exit code. */
export async function launch(
  [program, ...args]: string[],
  tree: WorkingTree,
  variant: string,
  signals: Signals,
  output: Output,
): Promise<number> {
  const cwd = tree.placeOf(tree.sources.project.root);
  const child = spawn(program!, args, {
    cwd,
    env: environmentFor(tree, cwd, variant),
    stdio: output.isShared ? ['ignore', 'pipe', 'pipe'] : 'inherit',
  });
  output.relay(child);
  const closed = new Promise((resolve) => child.once('close', resolve));

  let late: NodeJS.Timeout | undefined;
  const stopListening = signals.listen((signal) => {
    const isFromTerminal = signal === 'SIGINT' && process.stdin.isTTY && process.stdout.isTTY;
    late = setTimeout(
      () => signalProcessesIn(tree.folder, signal, child),
      isFromTerminal ? TERMINAL_GRACE_MS : 0,
    );
  });
  try {
    const exitCode = await exitOf(child, program!);
    clearTimeout(late);
    if (signals.exitCode !== undefined) await stopProcessesIn(tree.folder, { waitsFirst: true });
    await Promise.race([closed, delay(DRAIN_MS, undefined, { ref: false })]);
    return exitCode;
  } finally {
    stopListening();
    for (const stream of [child.stdout, child.stderr]) stream?.destroy();
  }
}

async function exitOf(child: ChildProcess, program: string): Promise<number> {
  try {
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const remedy = /[\s&|]/.test(program)
      ? 'Write the program and its arguments as separate words, or give the line to a shell: -- sh -c "…"'
      : 'Check its name, or install it.';
    throw new VariantError(
      code === 'ENOENT'
        ? `The command "${program}" was not found in node_modules/.bin or on the path. ${remedy}`
        : `The command "${program}" cannot be started (${code}). Check that it is an executable file.`,
    );
  }
}

function environmentFor({ folder }: WorkingTree, cwd: string, variant: string): NodeJS.ProcessEnv {
  const env = { ...process.env };
  // Windows spells it `Path`.
  const pathKey = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const bins: string[] = [];
  for (let one = cwd; one !== path.dirname(one); one = path.dirname(one))
    bins.push(path.join(one, 'node_modules/.bin'));
  // A package manager that started us has named the raw project in these.
  for (const key of ['npm_config_local_prefix', 'npm_package_json', 'PROJECT_CWD', 'PNPM_SCRIPT_SRC_DIR'])
    delete env[key];
  return {
    ...env,
    [pathKey]: [...bins, ...(env[pathKey] ? [env[pathKey]] : [])].join(path.delimiter),
    PWD: cwd,
    INIT_CWD: cwd,
    VARIANT: variant,
    [MARK]: folder,
  };
}
