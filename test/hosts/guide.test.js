// Follows docs/guide.md in the project that the real create-vite makes.
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { blocksOf, followPage, readPage, TERMINAL } = require('../helpers/docs');
const { packageRoot, project, readFiles, writeFiles } = require('../helpers/project');
const { eventually, freePort } = require('./conformance/processes');

const GUIDE = 'docs/guide.md';
const TOOLS = path.join(__dirname, 'node_modules');
const readJson = (...parts) => JSON.parse(fs.readFileSync(path.join(...parts), 'utf8'));

/** Stands for `npm install`, with no network. */
function link(root, packages) {
  const installed = path.join(root, 'node_modules');
  fs.mkdirSync(path.join(installed, '.bin'), { recursive: true });
  for (const [name, folder] of Object.entries(packages)) {
    fs.mkdirSync(path.dirname(path.join(installed, name)), { recursive: true });
    fs.symlinkSync(folder, path.join(installed, name));
    for (const [command, file] of Object.entries(readJson(folder, 'package.json').bin ?? {}))
      fs.symlinkSync(path.join('..', name, file), path.join(installed, '.bin', command));
  }
}

function scaffold(t) {
  const cwd = project(t, {});
  const [, name, flags] = /^npm create vite@\S+ (\S+) -- (.*)/m.exec(readPage(GUIDE));
  execFileSync(process.execPath, [path.join(TOOLS, 'create-vite/index.js'), name, ...flags.split(' ')], {
    cwd,
  });
  const root = path.join(cwd, name);
  const { dependencies, devDependencies } = readJson(root, 'package.json');
  const names = [...Object.keys({ ...dependencies, ...devDependencies }), 'vitest'];
  link(root, {
    ...Object.fromEntries(names.map((tool) => [tool, path.join(TOOLS, tool)])),
    typescript: path.join(TOOLS, `typescript${/\d+/.exec(devDependencies.typescript)}`),
    'variant-loaders': packageRoot,
  });
  return root;
}

/** Starts the guide's dev server, and gives a function that fetches a path from it. */
async function startDevServer(t, root) {
  const port = await freePort();
  const { body } = blocksOf(GUIDE).find(({ body }) => body.includes('npm run dev'));
  const command = `${body.trim()} -- --host 127.0.0.1 --port ${port}`;
  const server = spawn(command, { cwd: root, env: TERMINAL, shell: true, detached: true });
  const closed = once(server, 'close');
  for (const stream of [server.stdout, server.stderr]) stream.resume();
  t.teardown(() => (process.kill(-server.pid), closed));
  return async (file) => (await fetch(`http://127.0.0.1:${port}/${file}`)).text();
}

const MARKS = ['Acme Notes', 'Export to PDF', 'Write a memo', '#c8102e', 'Zeta & Co', '#0a7d75'];
const marksIn = (files) => MARKS.filter((mark) => Object.values(files).some((text) => text.includes(mark)));

test('the guide takes the React template of create-vite to a white-label app', async (t) => {
  const root = scaffold(t);
  await followPage(t, root, GUIDE);

  const built = (variant) => marksIn(readFiles(path.join(root, 'dist', variant)));
  t.deepEqual(built('acme-pro'), ['Acme Notes', 'Export to PDF', 'Write a memo', '#c8102e']);
  t.deepEqual(built('acme-free'), ['Acme Notes', 'Write a memo', '#c8102e']);
  t.false(built('zeta-free').some((mark) => built('acme-pro').includes(mark)));

  const exported = path.join(root, '../acme-source');
  t.deepEqual(marksIn(readFiles(exported)), built('acme-free'));
  fs.symlinkSync(path.join(root, 'node_modules'), path.join(exported, 'node_modules'));
  execFileSync('npm', ['run', 'build'], { cwd: exported, env: TERMINAL });
  t.deepEqual(marksIn(readFiles(path.join(exported, 'dist'))), built('acme-free'));

  const get = await startDevServer(t, root);
  const serves = (file, text) => eventually(async () => (await get(file)).includes(text), true);
  t.true(await serves('', '<title>Acme Notes</title>'));
  t.true(await serves('src/App.tsx', 'ExportButton'));
  t.true(await serves('src/locales/en.json?import', 'Write a memo'));
  writeFiles(root, { 'brands/acme/locales/en.json': '{ "add": "Jot it down" }' });
  t.true(await serves('src/locales/en.json?import', 'Jot it down'));
});
