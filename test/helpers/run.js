const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');
const { bin } = require('../../package.json');
const { packageRoot } = require('./project');

const SCRIPT = path.join(packageRoot, bin['variant-loaders']);

/** Starts `variant-loaders run <line> -- <command>`. A string as the command is a script for `node -e`. */
function startRun(t, cwd, line, command, { env, preload, input, ...options } = {}) {
  const words = typeof command === 'string' ? ['node', '-e', command] : command;
  const args = [
    ...(preload ? ['-r', preload] : []),
    SCRIPT,
    'run',
    ...line.split(' ').filter(Boolean),
    '--',
    ...words,
  ];
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...env }, ...options });
  const result = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => (result[name] += data));
  if (input !== undefined) child.stdin.end(input);
  const exited = new Promise((resolve) => child.on('exit', resolve));
  const ended = new Promise((resolve) =>
    child.on('close', (code, signal) => resolve({ ...result, status: code ?? signal })),
  );
  const stop = (signal = 'SIGINT') => (child.kill(signal), ended);
  t.teardown(() => (child.kill('SIGTERM'), exited));
  const log = () => result.stdout + result.stderr;
  const prints = (pattern) =>
    until(
      () => pattern.test(log()),
      () => `${pattern} in: ${log()}`,
    );
  return { child, ended, exited, stop, log, prints };
}

const run = (...args) => startRun(...args).ended;

/** Waits for something that another process does. The limit only turns a hang into a message. */
async function until(isDone, describe = () => String(isDone)) {
  for (const end = Date.now() + 120_000; !(await isDone()); await setTimeout(25))
    if (Date.now() > end) throw new Error(`Waited in vain for ${describe()}`);
}

/** The files of a variant's tree as `writeFiles` takes them, without node_modules. */
function treeOf(root, variant = 'free') {
  const walk = (folder, prefix) =>
    fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const file = path.join(folder, entry.name);
      if (entry.isDirectory())
        return entry.name === 'node_modules' ? [] : walk(file, `${prefix}${entry.name}/`);
      return entry.isFile() ? [[prefix + entry.name, fs.readFileSync(file, 'utf8')]] : [];
    });
  return Object.fromEntries(walk(path.join(root, '.variants', variant), ''));
}

/** Undefined if the tree has no such file. */
function inTree(root, name, variant = 'free') {
  try {
    return fs.readFileSync(path.join(root, '.variants', variant, name), 'utf8');
  } catch {
    return undefined;
  }
}

const STAYS = "console.log('ready', process.pid); setInterval(() => {}, 1000);";

module.exports = { inTree, run, startRun, STAYS, treeOf, until };
