const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { command, editions, projectWith } = require('../../helpers/command');
const { GATED, project, readFiles, writeFiles } = require('../../helpers/project');
const { inTree, run, startRun, STAYS, treeOf, until } = require('../../helpers/run');

const FREE = "module.exports = 'free';\n\n\n\n";
const overlaid = (more) => editions({ free: { overlays: [{ from: 'src', to: 'open' }], ...more } });
const sync = (t, root, options) => run(t, root, 'free', ['true'], options);
const stampOf = (root, name) =>
  fs.statSync(path.join(root, '.variants/free', name), { bigint: true }).ctimeNs;

test('it holds what export --keep-lines writes, .env files and what keepIgnored names, and no earlier build', async (t) => {
  const config = { ...overlaid({ forbid: { files: ['src/pro'] } }), keepIgnored: ['src/generated/**/*.js'] };
  config.variants.pro.overlays = [{ from: 'src', to: 'paid' }];
  const root = projectWith(t, config, {
    '.gitignore': '.env*\ngenerated\n*.log\n',
    '../secrets': 'SHARED=1',
    '.env.local': '# #if PRO\nKEY=SECRET\n# #endif\n',
    'src/a.js': GATED,
    'src/b.js': 'SECRET',
    'src/pro/c.js': 'SECRET',
    'src/generated/api/client.js': GATED,
    'src/generated/notes.txt': 'SECRET',
    'open/b.js': 'open',
    'paid/.env': 'SECRET',
    'debug.log': 'SECRET',
    'dist/main.js': 'SECRET',
    'build/main.js': 'SECRET\n//# sourceMappingURL=main.js.map',
    'release/publish.js': 'a script',
    'tsconfig.json': '{ "compilerOptions": { "outDir": "lib" } }',
    'lib/a.js': 'SECRET',
  });
  fs.symlinkSync('../secrets', path.join(root, '.env'));
  t.like(await sync(t, root), { status: 0, stderr: '' });
  await command(root, 'export --variant free --keep-lines --out ../out');
  const exported = readFiles(path.join(root, '../out'));
  t.deepEqual(Object.keys(exported), [
    '.gitignore',
    'release/publish.js',
    'src/a.js',
    'src/b.js',
    'tsconfig.json',
  ]);
  t.deepEqual(treeOf(root), {
    ...exported,
    '.env': 'SHARED=1',
    '.env.local': '\n\n\n',
    'src/generated/api/client.js': FREE,
  });
});

test('only what changed is written, also if size and time stay the same', async (t) => {
  const root = projectWith(t, overlaid(), {
    'src/a.js': GATED,
    'src/b.js': 'one',
    'src/c.js': 'base',
    'src/old/d.js': '',
    'open/e.js': '',
  });
  await run(t, root, 'free', "fs.writeFileSync('cache.txt', 'kept')");
  const before = ['src/a.js', 'src/e.js'].map((name) => stampOf(root, name));
  const { mtime } = fs.statSync(path.join(root, 'src/b.js'));
  writeFiles(root, {
    'src/a.js': GATED.replace('SECRET', 'OTHER'),
    'src/b.js': 'two',
    'open/c.js': 'open',
    'src/old': null,
  });
  fs.utimesSync(path.join(root, 'src/b.js'), mtime, mtime);
  t.like(await sync(t, root), { status: 0, stderr: '' });
  t.deepEqual(treeOf(root), {
    'cache.txt': 'kept',
    'src/a.js': FREE,
    'src/b.js': 'two',
    'src/c.js': 'open',
    'src/e.js': '',
  });
  t.deepEqual(
    ['src/a.js', 'src/e.js'].map((name) => stampOf(root, name)),
    before,
  );
  t.false(fs.existsSync(path.join(root, '.variants/free/src/old')));
});

test('aliases that a framework generates later are followed from then on', async (t) => {
  const root = projectWith(t, overlaid(), {
    '.gitignore': '.kit',
    'jsconfig.json': '{ "extends": "./.kit/tsconfig.json" }',
    'src/a.js': '',
    'open/a.js': "import '$lib/a.js';",
  });
  t.regex((await sync(t, root)).stderr, /If \$lib\/a\.js is the file beneath/);
  writeFiles(root, {
    '.kit/tsconfig.json': '{ "compilerOptions": { "paths": { "$lib/*": ["../src/*"] } } }',
  });
  t.is((await sync(t, root)).stderr, '');
  t.is(inTree(root, 'src/a.js'), "import './a.base.js';");
});

test('a condition on the environment is decided again on each run', async (t) => {
  const root = projectWith(t, editions(), { 'a.js': GATED.replace('PRO', "process.env.EXTRA === '1'") });
  await sync(t, root, { env: { EXTRA: '1' } });
  t.regex(inTree(root, 'a.js'), /SECRET/);
  await sync(t, root, { env: { EXTRA: '0' } });
  t.is(inTree(root, 'a.js'), FREE);
});

test("when the variant's settings change, the tree starts afresh", async (t) => {
  const root = projectWith(t, editions({ free: { variables: { PRO: true } } }), { 'a.js': GATED });
  await run(t, root, 'free', "fs.copyFileSync('a.js', 'built.js')");
  t.regex(inTree(root, 'built.js'), /SECRET/);
  writeFiles(root, { 'variants.config.json': JSON.stringify(editions()) });
  await sync(t, root);
  t.deepEqual(treeOf(root), { 'a.js': FREE });
});

test('while the command runs, edits, new files, overlays and deletions follow', async (t) => {
  const root = projectWith(t, overlaid(), {
    '.gitignore': 'tmp',
    'src/a.js': '',
    'src/b.js': 'base',
    'src/old/c.js': '',
    'open/.keep': '',
  });
  const started = startRun(t, root, 'free', STAYS);
  await started.prints(/ready/);
  const follows = async (changes, expected) => {
    writeFiles(root, changes);
    await until(
      () => Object.entries(expected).every(([name, text]) => inTree(root, name) === text),
      () => JSON.stringify(expected),
    );
  };
  await follows({ 'src/a.js': GATED }, { 'src/a.js': FREE });
  await follows({ 'src/new/deep/d.js': GATED, 'tmp/e.js': 'kept later' }, { 'src/new/deep/d.js': FREE });
  await follows(
    { 'open/b.js': "import './b';" },
    { 'src/b.js': "import './b.base';", 'src/b.base.js': 'base' },
  );
  await follows({ 'src/b.js': 'edited' }, { 'src/b.base.js': 'edited' });
  await follows({ 'open/b.js': null }, { 'src/b.js': 'edited', 'src/b.base.js': undefined });
  await follows({ 'src/old': null }, { 'src/old/c.js': undefined });
  t.is(inTree(root, 'tmp/e.js'), undefined);
  await follows({ '.gitignore': '' }, { 'tmp/e.js': 'kept later' });
  await follows({ 'tmp/e.js': 'again' }, { 'tmp/e.js': 'again' });
  for (const text of ['saved by renaming', 'and once more']) {
    writeFiles(root, { 'src/a.js~': text });
    fs.renameSync(path.join(root, 'src/a.js~'), path.join(root, 'src/a.js'));
    await follows({}, { 'src/a.js': text });
  }
  t.is((await started.stop()).stderr, '');
});

test('a file that cannot be processed is an error, and never arrives raw', async (t) => {
  const broken = GATED.replace('/// #endif\n', '');
  const root = projectWith(t, editions(), { 'a.js': broken });
  const refused = await run(t, root, 'free', "console.log('started')");
  t.like(refused, { status: 1, stdout: '' });
  t.regex(refused.stderr, /^a\.js:2:5 error: #if.*\nThe command was not started\.\n$/);
  t.is(inTree(root, 'a.js'), undefined);

  writeFiles(root, { 'a.js': GATED });
  const started = startRun(t, root, 'free', "console.log('ready'); process.stdin.resume();");
  await started.prints(/ready/);
  writeFiles(root, { 'a.js': broken, 'b.js': broken, 'c.js': 'fine' });
  await started.prints(/a\.js:2:5 error[^]*b\.js:2:5 error/);
  await until(() => inTree(root, 'c.js'));
  t.deepEqual(treeOf(root), { 'a.js': FREE, 'c.js': 'fine' });
  writeFiles(root, { 'b.js': GATED });
  await until(() => inTree(root, 'b.js') === FREE);
  started.child.stdin.end();
  t.is((await started.ended).status, 1);
});

test('a config that is edited while the command runs is followed, and the next run starts afresh', async (t) => {
  const root = project(t, {
    'variants.config.js': "module.exports = { variants: { free: { variables: require('./flags') } } };",
    'flags.js': 'module.exports = { PRO: true };',
    'a.js': GATED,
  });
  const started = startRun(t, root, 'free', `fs.copyFileSync('a.js', 'built.js'); ${STAYS}`);
  await started.prints(/ready/);
  writeFiles(root, { 'flags.js': 'module.exports = {' });
  await started.prints(/cannot be loaded/);
  writeFiles(root, { 'flags.js': 'module.exports = { PRO: false };' });
  await started.prints(/The settings of free have changed/);
  t.is(inTree(root, 'a.js'), FREE);
  await started.stop();
  await sync(t, root);
  t.deepEqual(treeOf(root), { 'a.js': FREE });
});

test('a file with directives outside include is left out, unless exclude names it', async (t) => {
  const root = projectWith(t, editions({ include: 'src', exclude: 'vendor' }), {
    'src/a.js': '',
    'public/b.js': GATED,
    'vendor/c.js': GATED,
  });
  for (const time of ['first', 'second'])
    t.regex(
      (await sync(t, root)).stderr,
      /^public\/b\.js:2:5 warning: .*outside include, so it is left out/,
      time,
    );
  t.deepEqual(Object.keys(treeOf(root)), ['src/a.js', 'vendor/c.js']);
});

test('an edit made in the tree is named, and saved aside before it is overwritten', async (t) => {
  const root = projectWith(t, editions(), { 'a.js': GATED, 'b.js': 'b', 'c.js': 'c' });
  const edit =
    "fs.writeFileSync('a.js', 'my work'); fs.rmSync('b.js'); fs.utimesSync('c.js', 1, 1); fs.writeFileSync('d.js', 'generated');";
  t.regex(
    (await run(t, root, 'free', edit)).stderr,
    /^\.variants\/free\/a\.js was edited in the tree\.[^\n]*\n$/,
  );
  writeFiles(root, { 'd.js': 'source' });
  const { status, stderr } = await sync(t, root);
  t.is(status, 0);
  const saved = [...stderr.matchAll(/saved as (\S+\.js)/g)].map(([, name]) =>
    fs.readFileSync(path.join(root, name), 'utf8'),
  );
  t.deepEqual(saved, ['my work', 'generated']);
  t.deepEqual(treeOf(root), { 'a.js': FREE, 'b.js': 'b', 'c.js': 'c', 'd.js': 'source' });
});

for (const [what, name] of [
  ['a folder of the tree', 'free/src'],
  ['a file of the tree', 'free/src/a.js'],
  ['the tree', 'free'],
]) {
  test(`a link to the source in the place of ${what} is moved aside, and no source changes`, async (t) => {
    const root = projectWith(t, editions({ free: { forbid: { files: ['src/pro.js'] } } }), {
      'src/a.js': GATED,
      'src/pro.js': 'SECRET',
    });
    await sync(t, root);
    const before = readFiles(path.join(root, 'src'));
    fs.rmSync(path.join(root, '.variants', name), { recursive: true });
    fs.symlinkSync(path.join(root, name.slice('free'.length)), path.join(root, '.variants', name));
    t.regex((await sync(t, root)).stderr, /is saved as \.variants\/\.saved\/free/);
    t.deepEqual(treeOf(root), { 'src/a.js': FREE });
    t.deepEqual(readFiles(path.join(root, 'src')), before);
  });
}

test('a folder that run did not make, or whose state is broken, is saved aside whole', async (t) => {
  const root = projectWith(t, editions(), { 'a.js': GATED, '.variants/free/notes.txt': 'mine' });
  const [, saved] = /was not made by run, and is saved as (\S+)\./.exec((await sync(t, root)).stderr);
  t.deepEqual(readFiles(path.join(root, saved)), { 'notes.txt': 'mine' });
  writeFiles(root, { '.variants/.state/trees/free/state.json': '{"format":' });
  t.like(await sync(t, root), { status: 0 });
  t.deepEqual(treeOf(root), { 'a.js': FREE });
});

test("an overlay's links, and links out of the project, give the variant's text, and follow their targets", async (t) => {
  const config = overlaid();
  config.variants.pro.overlays = [{ from: 'src', to: 'paid' }];
  const root = projectWith(t, config, {
    'src/main.js':
      "console.log(['./ui/a', './ui/b', './logo', './outside/c'].map(require).join(), require('./ui/a'));",
    'src/ui/a.js': "module.exports = 'SECRET';",
    'src/ui/b.js': "module.exports = 'b';",
    'src/logo.js': '',
    'paid/logo.js': "module.exports = 'shared logo';",
    'open/.keep': '',
    '../kit/a.js': GATED,
    '../other/c.js': GATED,
  });
  const links = { 'open/ui': '../../kit', 'open/logo.js': '../paid/logo.js', 'src/outside': '../../other' };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, path.join(root, name));
  t.deepEqual(await run(t, root, 'free', ['node', 'src/main.js']), {
    status: 0,
    stdout: 'free,b,shared logo,free free\n',
    stderr: '',
  });

  const started = startRun(t, root, 'free', STAYS);
  await started.prints(/ready/);
  for (const text of ['edited', 'again']) {
    writeFiles(root, { '../kit/a.js': text, '../other/c.js': text });
    await until(() => inTree(root, 'src/ui/a.js') === text && inTree(root, 'src/outside/c.js') === text);
  }
});

test('a link that leads nowhere is an error only if it covers a file or is imported', async (t) => {
  const root = projectWith(t, overlaid(), { 'src/a.js': '', 'open/.keep': '' });
  fs.symlinkSync('gone', path.join(root, 'src/lost.js'));
  fs.symlinkSync('loop', path.join(root, 'src/loop'));
  t.like(await sync(t, root), { status: 0, stderr: '' });
  writeFiles(root, { 'src/a.js': "import './lost';" });
  t.regex((await sync(t, root)).stderr, /^src\/a\.js:1:9 error: .*src\/lost\.js is a link to gone/);
  fs.symlinkSync('gone', path.join(root, 'open/a.js'));
  t.regex((await sync(t, root)).stderr, /^open\/a\.js:1:1 error: open\/a\.js is a link to gone/);
});

test("a file of one layer in the place of another's folder is an error", async (t) => {
  const root = projectWith(t, overlaid(), { 'src/ui/a.js': '', 'open/ui': '' });
  t.regex((await sync(t, root)).stderr, /^open\/ui:1:1 error: src\/ui would be this file and also a folder/);
});

test('a full disk is a clear error, and the next run completes the tree', async (t) => {
  const fault = `const fs = require('fs'), write = fs.writeFileSync;
    fs.writeFileSync = (file, content, options) => {
      if (String(content) !== 'last') return write(file, content, options);
      write(file, 'la');
      throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', syscall: 'write' });
    };`;
  const root = projectWith(t, editions(), { 'a.js': GATED, 'z.js': 'last', '../fault.js': fault });
  const { status, stderr } = await sync(t, root, { preload: '../fault.js' });
  t.is(status, 2);
  t.regex(stderr, /\.variants\/free cannot be written \(ENOSPC.*Free some space/);
  t.like(await sync(t, root), { status: 0, stderr: '' });
  t.deepEqual(treeOf(root), { 'a.js': FREE, 'z.js': 'last' });
});

test("a variant's name cannot lead out of .variants", async (t) => {
  const root = projectWith(t, { variants: { '../src': {} } }, { 'src/a.js': 'source' });
  const { stdout } = await run(t, root, '../src', ['node', '-p', 'process.cwd()']);
  t.is(path.dirname(stdout.trim()), path.join(root, '.variants'));
  t.deepEqual(readFiles(path.join(root, 'src')), { 'a.js': 'source' });
});

test("paths into node_modules work, caches there are the tree's own, and a forbidden package is out of reach", async (t) => {
  const root = projectWith(t, editions({ free: { forbid: { files: ['node_modules/@acme/paid'] } } }), {
    'a.js': '',
    'node_modules/theme/theme.css': 'theme',
    'node_modules/.cache/old': 'SECRET',
    'node_modules/@acme/paid/package.json': '{}',
    'node_modules/@acme/paid/index.js': "module.exports = 'SECRET';",
  });
  const script = `console.log(fs.readFileSync('node_modules/theme/theme.css', 'utf8'), fs.existsSync('node_modules/.cache'));
    console.log(require('@acme/' + 'paid'));`;
  const free = await run(t, root, 'free', script);
  t.like(free, { status: 1, stdout: 'theme false\n' });
  t.like(await run(t, root, 'pro', script), { status: 0, stdout: 'theme false\nSECRET\n' });
});

test('a package that is linked from outside the tree is named if it has directives', async (t) => {
  const root = projectWith(t, editions(), { 'a.js': '', '../ui/index.js': GATED, 'node_modules/.keep': '' });
  fs.symlinkSync('../../ui', path.join(root, 'node_modules/ui'));
  t.regex(
    (await sync(t, root)).stderr,
    /^\.\.\/ui\/index\.js:2:5 warning: ui is linked from outside the tree/,
  );
});

test('a key in a public file outside include is a warning of run and of check, and one in a document is none', async (t) => {
  const config = (more) => ({ include: 'src', ...more, variants: { free: { text: { APP_NAME: 'Notes' } } } });
  const files = {
    'src/a.js': "'APP_NAME';",
    'public/app.json': '{ "name": "APP_NAME" }',
    'README.md': 'APP_NAME',
  };
  const warningsWith = async (more) => {
    const root = projectWith(t, config(more), files);
    const outputs = [(await run(t, root, 'free', ['true'])).stderr, (await command(root, 'check')).stdout];
    return outputs.map((text) => text.match(/^\S+ warning: .*?replaced/gm));
  };
  const warning = ['public/app.json:1:12 warning: APP_NAME is not replaced'];
  t.deepEqual(await warningsWith(), [warning, warning]);
  t.deepEqual(await warningsWith({ exclude: 'public' }), [null, null]);
  t.deepEqual(await warningsWith({ include: ['src', 'public'] }), [null, null]);
});
