// Each writer is stopped at random points, and is given places where it must not write.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const test = require('ava').default;
const { OwnFolder, rewriteFiles, writeFolder, writeOutput } = require('../../dist/shared/write');
const { webpackConfig, webpackProject } = require('../helpers/buildCommand');
const { command, editions, projectWith } = require('../helpers/command');
const { GATED, packageRoot, project, readFiles, writeFiles } = require('../helpers/project');
const { stopAtRandomPoints } = require('../helpers/stoppedWriter');

const CLI = path.join(packageRoot, 'dist/cli/index.js');
const script = (code) => [
  '-e',
  `const write = require(${JSON.stringify(`${packageRoot}/dist/shared/write`)}); ${code}`,
];
const below = (folder, files) => Object.entries(files).filter(([name]) => name.startsWith(`${folder}/`));

const isWholeOrAbsent = (folder) => (now, before, after) =>
  assert.ok([{}, before, after].some((files) => isDeepStrictEqual(below(folder, now), below(folder, files))));

test('export, stopped anywhere, leaves its folder whole or absent', (t) =>
  stopAtRandomPoints(t, {
    create: () => projectWith(t, editions(), { 'src/a.js': GATED, 'src/b/c.js': GATED, 'logo.png': 'png' }),
    args: [CLI, 'export', '--variant', 'free', '--out', 'release/free'],
    check: isWholeOrAbsent('release/free'),
    runsOnce: true,
    runs: 8,
  }));

test('build, stopped anywhere, leaves no half file', (t) =>
  stopAtRandomPoints(t, {
    create() {
      const root = webpackProject(t, editions(), {
        'webpack.config.js': webpackConfig("plugins: [new VariantPlugin({ report: 'report.json' })]"),
        'src/index.js': GATED,
        'dist/free/main.js': 'an earlier build',
      });
      fs.renameSync(path.join(root, 'node_modules'), path.join(root, '../packages'));
      fs.symlinkSync(path.join(root, '../packages/webpack'), path.join(root, '../node_modules/webpack'));
      return root;
    },
    args: [CLI, 'build', 'free'],
    runs: 4,
  }));

const FILES = "['a.js', 'b/c.js', 'd.js'].map((name) => ({ name, content: `new ${name}` }))";
const COLLECT = { record: '.ours/record.json', remedy: 'Move it.' };

test('a folder that is replaced is old, new or absent, wherever that is stopped', (t) =>
  stopAtRandomPoints(t, {
    async create() {
      const root = project(t, { 'dist/NOTES.txt': 'mine' });
      const old = ['a.js', 'gone.js'].map((name) => ({ name, content: 'old' }));
      await writeFolder(path.join(root, 'dist/free'), old, { record: path.join(root, COLLECT.record) });
      return root;
    },
    args: script(`write.writeFolder('dist/free', ${FILES}, ${JSON.stringify(COLLECT)})`),
    check: isWholeOrAbsent('dist/free'),
    runs: 12,
  }));

test('a folder that cannot be renamed is filled, and a stopped filling is undone', (t) =>
  stopAtRandomPoints(t, {
    create() {
      const root = project(t, { 'NOTES.txt': 'mine' });
      fs.mkdirSync(path.join(root, 'out'));
      return root;
    },
    args: script(`process.chdir('out'); write.writeFolder('.', ${FILES}, {})`),
    check: (...state) => state[3] === 'SIGKILL' || isWholeOrAbsent('out')(...state),
    runsOnce: true,
    runs: 16,
  }));

test('sources are rewritten all or none, and SIGKILL leaves each whole', (t) =>
  stopAtRandomPoints(t, {
    create: () => project(t, { 'a.js': 'old a', 'b/c.js': 'old c', 'other.js': 'mine' }),
    args: script(`write.rewriteFiles(['a.js', 'b/c.js', 'new.json'].map((path) =>
      ({ path, before: fs.existsSync(path) ? fs.readFileSync(path) : undefined, after: 'new text' })))`),
    check(now, before, after, way) {
      assert.ok(now['a.js'] && now['b/c.js']);
      assert.ok(way === 'SIGKILL' || [before, after].some((files) => isDeepStrictEqual(now, files)));
    },
    runs: 12,
  }));

test('a folder of ours, stopped anywhere, holds no half file', (t) =>
  stopAtRandomPoints(t, {
    create: () => project(t, { 'source.js': 'mine', 'tree/a.js': 'old', 'tree/gone.js': 'old' }),
    args: script(`const tree = new write.OwnFolder('tree');
      for (const file of ${FILES}) tree.write(file.name, file);
      tree.write('copy.js', { copyOf: 'source.js' });
      tree.remove('gone.js');`),
    runs: 8,
  }));

test('a folder is not replaced once someone has added to it or edited it', async (t) => {
  const root = project(t, {});
  const options = { ...COLLECT, record: path.join(root, COLLECT.record) };
  const put = async () => writeFolder(path.join(root, 'out'), [{ name: 'a.js', content: 'ours' }], options);
  await put();
  writeFiles(root, { 'out/.DS_Store': '' });
  await put();
  for (const name of ['b.js', 'a.js']) {
    writeFiles(root, { [`out/${name}`]: 'mine' });
    await t.throwsAsync(put, { message: new RegExp(`holds ${name}, which was added or changed.*Move it`) });
    t.is(readFiles(root)[`out/${name}`], 'mine');
    writeFiles(root, { [`out/${name}`]: null });
  }
});

test('nothing outside a folder of ours is changed through a link in it', (t) => {
  const root = project(t, { 'src/a.js': 'mine' });
  const tree = new OwnFolder(path.join(root, 'tree'));
  tree.write('src', { linkTo: '../src' });
  tree.write('a.js', { linkTo: '../src/a.js' });
  t.throws(() => tree.write('src/a.js', { content: '' }), { message: /leads out of/ });
  t.throws(() => tree.remove('src/a.js'), { message: /leads out of/ });
  t.throws(() => tree.remove('../src'), { message: /leads out of/ });
  t.throws(() => tree.append('a.js', 'more'));
  tree.write('a.js', { content: 'ours' });
  tree.remove('src');
  t.deepEqual(readFiles(root), { 'src/a.js': 'mine', 'tree/a.js': 'ours' });
});

test('output does not replace an input that it reaches by a link', (t) => {
  const root = project(t, { 'src/a.js': 'mine' });
  fs.symlinkSync('src', path.join(root, 'dist'));
  const output = [{ path: path.join(root, 'dist/a.js'), content: () => ({ content: 'built' }) }];
  t.throws(() => writeOutput(output, [path.join(root, 'src/a.js')]), {
    message: /src\/a\.js.*would replace/,
  });
  t.is(readFiles(root)['src/a.js'], 'mine');
});

test('a rewrite keeps modes and links, and refuses a file that was edited meanwhile', async (t) => {
  const root = project(t, { 'a.sh': 'old', 'b.js': 'edited' });
  const [real, link, edited] = ['a.sh', 'link.sh', 'b.js'].map((name) => path.join(root, name));
  fs.chmodSync(real, 0o751);
  fs.symlinkSync('a.sh', link);
  const rewrite = (...files) =>
    rewriteFiles(files.map((file) => ({ path: file, before: 'old', after: 'new' })));
  await t.throwsAsync(rewrite(link, edited), { message: /b\.js.*changed while/ });
  await rewrite(link);
  t.deepEqual(readFiles(root), { 'a.sh': 'new', 'b.js': 'edited', 'link.sh': 'new' });
  t.is(fs.statSync(real).mode & 0o777, 0o751);
});

test('a report replaces only a report', async (t) => {
  const root = webpackProject(t, editions(), {
    'webpack.config.js': webpackConfig('plugins: [new VariantPlugin({ report: process.env.REPORT })]'),
    'src/index.js': GATED,
    'package.json': '{ "version": 1 }',
    'report.json': '{ "version": 1, "variant": "pro", "branches": [] }',
  });
  const read = (name) => JSON.parse(fs.readFileSync(path.join(root, name), 'utf8'));
  const refused = await command(root, 'build free', { env: { REPORT: 'package.json' } });
  t.regex(refused.stderr + refused.stdout, /package\.json {2}This is not a report/);
  t.deepEqual(read('package.json'), { version: 1 });
  t.is((await command(root, 'build free', { env: { REPORT: 'report.json' } })).status, 0);
  t.is(read('report.json').variant, 'free');
});

test("build does not write over a module's source", async (t) => {
  const root = webpackProject(t, editions(), {
    'webpack.config.js': webpackConfig("output: { path: __dirname + '/src', filename: 'index.js' }"),
    'src/index.js': GATED,
  });
  const { status, stdout, stderr } = await command(root, 'build free');
  t.is(status, 1);
  t.regex(stdout + stderr, /src\/index\.js {2}The output would replace this file/);
  t.is(fs.readFileSync(path.join(root, 'src/index.js'), 'utf8'), GATED);
});
