const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { isDeepStrictEqual, stripVTControlCharacters } = require('node:util');

const PATIENCE = 90_000;

/** Starts Node in `root`. `log()` is all that it has printed so far. */
function start(root, args, env = {}) {
  // ava sets NODE_ENV to `test`, which hosts would take for their mode.
  const options = { cwd: root, env: { ...process.env, NODE_ENV: undefined, NO_COLOR: '1', ...env } };
  const child = spawn(process.execPath, args, options);
  let log = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (log += text));
  const closed = once(child, 'close');
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await exited;
  };
  return { closed, log: () => stripVTControlCharacters(log), stop };
}

/** Runs Node in `root` to its end. */
async function node(root, args, env) {
  const { closed, log } = start(root, args, env);
  const [code] = await closed;
  return { ok: code === 0, log: log() };
}

/** The path of a file in a package that the project has. */
const installed = (root, file) => path.join(root, '../node_modules', file);

/** An entry for a bundler. `resultsOf` reads what it prints. */
const ENTRY = `import './src/page.js';
import { results } from './src/main.js';
results().then((values) => console.log('RESULTS', JSON.stringify(values)));
`;

/**
 * For a config. chokidar, which Rollup and Vite use, never reports a file that is saved while it is still setting up,
 * and both say that they are ready before it is. It is done when the process has no request to the disk under way.
 */
const UNTIL_WATCHING = `
async function untilWatching() {
  do await new Promise(setImmediate);
  while (process.getActiveResourcesInfo().some((kind) => kind.startsWith('FSReq')));
}
`;

function resultsIn(log) {
  const printed = /RESULTS (\{.*\})/.exec(log);
  if (!printed) throw new Error(`No results were printed:\n${log}`);
  return JSON.parse(printed[1]);
}

const resultsOf = async (root, file) => resultsIn((await node(root, [file])).log);

/** The absolute paths of the files below a folder, which need not exist. */
function filesIn(...parts) {
  const folder = path.join(...parts);
  return (fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [])
    .map((name) => path.join(folder, name))
    .filter((file) => fs.lstatSync(file).isFile());
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Asks until the answer is the expected one. If it never is, gives the last answer or error. */
async function eventually(ask, expected) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(300)) {
    const answer = await (async () => ask())().catch((error) => error);
    if (isDeepStrictEqual(answer, expected) || Date.now() > deadline) return answer;
  }
}

module.exports = {
  ENTRY,
  eventually,
  filesIn,
  freePort,
  installed,
  node,
  resultsIn,
  resultsOf,
  start,
  UNTIL_WATCHING,
};
