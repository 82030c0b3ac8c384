const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const test = require('ava').default;
const { command } = require('../helpers/command');
const { packageRoot, readFiles } = require('../helpers/project');
const { run } = require('../helpers/run');
const { installed } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

/** Text that a variant has if, and only if, its name has each of these parts. */
const OWN_TEXT = {
  acme: ['Acme', 'No memos yet', '#c0392b'],
  birch: ['Birch', 'A blank leaf', '#1e8449'],
  coral: ['Coral', 'No notes yet', '#ff7f51'],
  pro: ['sync.example.com', 'In sync with', '/api/sync'],
  'acme-pro': ['Plus', 'acme.'],
  web: ['this browser', '"browser"'],
  desktop: ['this computer', 'standalone', 'filesystem'],
};

test('run builds all twelve variants of the white-label example, each with its own text alone', async (t) => {
  const root = projectWith(t, ['vite'], {});
  fs.cpSync(path.join(packageRoot, 'examples/white-label'), root, {
    recursive: true,
    filter: (file) => !/^(?:dist|node_modules|\.variants)$/.test(path.basename(file)),
  });
  const checked = await command(root, 'check --strict');
  t.is(checked.status, 0, checked.stdout + checked.stderr);
  const built = await run(t, root, '--all --jobs 2 --collect dist', [
    'node',
    installed(root, 'vite/bin/vite.js'),
    'build',
  ]);
  t.is(built.status, 0, built.stdout + built.stderr);
  t.notRegex(built.stdout + built.stderr, /warning/i);

  const variants = fs.readdirSync(path.join(root, 'dist'));
  t.is(variants.length, 12);
  for (const variant of variants) {
    const output = Object.entries(readFiles(path.join(root, 'dist', variant))).join('\n');
    for (const [owner, texts] of Object.entries(OWN_TEXT)) {
      const isOwn = owner.split('-').every((part) => variant.split('-').includes(part));
      for (const text of texts) t.is(output.includes(text), isOwn, `${text} in ${variant}`);
    }
  }

  t.deepEqual(await visit(t, root, 'acme-pro-desktop'), {
    page: 'Welcome to Acme Memos Plus\nNo memos yet\nKept on this computer\nIn sync with acme.sync.example.com',
    permissions: ['storage', 'filesystem'],
    sync: 'acme.sync.example.com',
  });
  t.deepEqual(await visit(t, root, 'coral-free-web'), {
    page: 'Welcome to Coral Pad\nNo notes yet\nKept in this browser',
    permissions: ['storage'],
    sync: 'No such page',
  });
});

/** Starts a variant's server, and runs the script of the page that it serves. */
async function visit(t, root, variant) {
  const server = spawn(process.execPath, [`dist/${variant}/server/index.js`], {
    cwd: root,
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  t.teardown(() => server.kill());
  const [address] = /http\S+/.exec(await once(server.stdout, 'data'));
  const get = async (name) => (await fetch(new URL(name, address))).text();
  const document = { body: {} };
  vm.runInNewContext(await get(/<script[^>]* src="(.*?)"/.exec(await get('/'))[1]), { document });
  const { permissions } = JSON.parse(await get('/manifest.json'));
  return { page: document.body.innerText, permissions, sync: await get('/api/sync') };
}
