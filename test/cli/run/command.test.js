const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { command, editions, projectWith } = require('../../helpers/command');
const { GATED, readFiles, writeFiles } = require('../../helpers/project');
const { run, startRun, STAYS, treeOf, until } = require('../../helpers/run');

const PRINT = ['node', '-p', "require('./a.js')"];
const BUILD =
  "fs.rmSync('dist', { recursive: true, force: true }); fs.mkdirSync('dist'); fs.writeFileSync('dist/main.txt', require('./a.js'));";
const simple = (t, config = editions(), files = {}) => projectWith(t, config, { 'a.js': GATED, ...files });

function isRunning(pid) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

test('the command gets the variant, and stdout is its alone', async (t) => {
  const root = simple(t);
  t.deepEqual(await run(t, root, 'pro', PRINT), { status: 0, stdout: 'SECRET\n', stderr: '' });
  t.deepEqual(await run(t, root, 'free', PRINT), { status: 0, stdout: 'free\n', stderr: '' });
});

test("it runs in the tree, with VARIANT, the project's programs, its input and its arguments as they were given", async (t) => {
  const script = `#!/usr/bin/env node
    console.log(JSON.stringify([process.cwd(), process.env.PWD, process.env.VARIANT, process.argv.slice(2), require('fs').readFileSync(0, 'utf8')]));`;
  const root = simple(t, editions(), { 'node_modules/tool/cli.js': script, 'node_modules/.bin/.keep': '' });
  fs.chmodSync(path.join(root, 'node_modules/tool/cli.js'), 0o755);
  fs.symlinkSync('../tool/cli.js', path.join(root, 'node_modules/.bin/tool'));
  const args = ['--all', 'a b', '$HOME', '--', '--help'];
  const { stdout } = await run(t, root, 'free', ['tool', ...args], {
    input: 'typed',
    env: { VARIANT: 'pro' },
  });
  const tree = path.join(root, '.variants/free');
  t.deepEqual(JSON.parse(stdout), [tree, tree, 'free', args, 'typed']);
});

test("the exit code is the command's", async (t) => {
  const root = simple(t);
  t.like(await run(t, root, 'free', 'process.exit(7)'), { status: 7 });
  t.like(await run(t, root, 'free', "process.kill(process.pid, 'SIGTERM')"), { status: 143 });
});

test('without a name it takes VARIANT, else the default, and says so', async (t) => {
  const root = simple(t, editions({ defaultVariant: 'free' }));
  t.like(await run(t, root, '', PRINT, { env: { VARIANT: 'pro' } }), { stdout: 'SECRET\n', stderr: '' });
  t.like(await run(t, root, '', PRINT), {
    stdout: 'free\n',
    stderr: 'No variant was named, so this is "free", the defaultVariant.\n',
  });
});

test("git ignores the tree, and the user's files stay as they are", async (t) => {
  const root = simple(t);
  const git = (...args) => execFileSync('git', args, { cwd: root, encoding: 'utf8' });
  git('init', '--quiet');
  const before = git('status', '--porcelain', '--untracked-files=all');
  await run(t, root, 'free', "fs.writeFileSync('a.js', 'changed'); fs.writeFileSync('new.txt', '')");
  t.is(git('status', '--porcelain', '--untracked-files=all'), before);
  t.is(fs.readFileSync(path.join(root, 'a.js'), 'utf8'), GATED);
});

for (const [what, line, words, message] of [
  ['an unknown variant', 'fre', ['node'], /no variant "fre".*Did you mean free/],
  ['a glob that matches none', 'acme-*', ['node'], /No variant matches "acme-\*"/],
  ['no variant', '', ['node'], /Name a variant before --, or write --all/],
  ['names with --all', 'free --all', ['node'], /not both/],
  ['no command', 'free', [], /Name a command after --/],
  ['an unknown command', 'free', ['vitte'], /"vitte" was not found in node_modules\/.bin or on the path/],
  ['a whole line as the command', 'free', ['vite build'], /as separate words/],
  ['a command that is not executable', 'free', ['./a.js'], /cannot be started \(EACCES\)/],
  ['--jobs 0', '--all --jobs 0', ['node'], /a whole number from 1/],
  ['--collect outside the project', 'free --collect ../out', ['node'], /--collect takes the folder/],
  ['--collect of the whole tree', 'free --collect .', ['node'], /--collect takes the folder/],
  ['--collect of a folder that is not built', 'free --collect out', ['node', '-e', '0'], /wrote no folder/],
]) {
  test(`${what} is a clear error`, async (t) => {
    const { status, stderr } = await run(t, simple(t), line, words);
    t.is(status, 2);
    t.regex(stderr, message);
    t.notRegex(stderr, /\n\s+at /);
  });
}

test('with several variants, a failure does not stop the rest, and a table ends the run', async (t) => {
  const variants = {
    'acme-a': {},
    'acme-b': {},
    'acme-c': { files: { 'a.js': 'gone.js' } },
    'acme-d': {},
    beta: {},
  };
  const root = simple(t, { base: { variables: { PRO: false } }, variants });
  const script =
    "console.log('in', process.env.VARIANT); process.exit(process.env.VARIANT === 'acme-b' ? 3 : 0)";
  const { status, stdout, stderr } = await run(t, root, 'acme-*', script);
  t.is(status, 1);
  t.regex(stderr, /^\[1\/4\] acme-a\n\[2\/4\] acme-b\n\[3\/4\] acme-c\n.*gone\.js does not exist/);
  t.is(
    stdout.replace(/ +[\d.]+ s\b/g, ' T'),
    `in acme-a\nin acme-b\nin acme-d\n
variant   time  result
acme-a T  done
acme-b T  exit code 3
acme-c T  errors in the source
acme-d T  done\n
Succeeded for 2 of 4 variants in T. Failed: acme-b, acme-c.\n`,
  );
});

test('--jobs runs that many at once, and says whose each line is', async (t) => {
  // Each waits for the other.
  const script = `fs.writeFileSync('../../../' + process.env.VARIANT, '');
    const timer = setInterval(() => ['free', 'pro'].every((name) => fs.existsSync('../../../' + name)) && clearInterval(timer), 10);
    process.stdout.write(require('./a.js'));`;
  const { status, stdout } = await run(t, simple(t), '--all --jobs 2', script);
  t.is(status, 0);
  t.deepEqual(stdout.split('\n').slice(0, 2).sort(), ['[free] free', '[pro] SECRET']);
});

test('the shards share all variants between them', async (t) => {
  const root = simple(t);
  const outputs = [];
  for (const shard of ['1/3', '2/3', '3/3'])
    outputs.push(await run(t, root, `--all --shard ${shard}`, PRINT));
  t.deepEqual(
    outputs.map(({ status }) => status),
    [0, 0, 0],
  );
  t.regex(outputs.map(({ stdout }) => stdout).join(''), /^free\nSECRET\nThis shard is empty/);
});

test("--collect replaces its own earlier copy, keeps all else, and no tree gets another's build", async (t) => {
  const root = simple(t, editions(), { 'public/notes.txt': 'mine' });
  const build = BUILD.replaceAll("'dist", "'public/site");
  const line = 'pro free --collect public/site';
  t.like(await run(t, root, line, `${build} fs.writeFileSync('public/site/old.txt', '');`), { status: 0 });
  t.like(await run(t, root, line, "fs.rmSync('public/site/old.txt')"), { status: 0 });
  t.deepEqual(readFiles(path.join(root, 'public')), {
    'notes.txt': 'mine',
    'site/free/main.txt': 'free',
    'site/pro/main.txt': 'SECRET',
  });
  t.notRegex(JSON.stringify(treeOf(root)), /SECRET/);
});

test("--collect names what lies beside the variants' folders", async (t) => {
  const root = simple(t, editions(), { '.gitignore': 'dist' });
  await run(t, root, 'pro --collect dist', BUILD);
  t.notRegex((await run(t, root, 'free --collect dist', BUILD)).stderr, /also holds/);
  writeFiles(root, { 'dist/main.txt': 'SECRET' });
  const { status, stderr } = await run(t, root, 'free --collect dist', BUILD);
  t.is(status, 0);
  t.regex(stderr, /^dist also holds main\.txt/);
});

test('--collect refuses a folder that it did not fill before it builds, and copies nothing after a failure', async (t) => {
  const root = simple(t, editions(), { 'dist/free/notes.txt': 'mine' });
  const refused = await run(t, root, 'free --collect dist', `console.log('built'); ${BUILD}`);
  t.like(refused, { status: 2, stdout: '' });
  t.regex(refused.stderr, /dist\/free holds notes\.txt/);
  t.like(await run(t, root, 'pro --collect dist', `${BUILD} process.exit(4)`), { status: 4 });
  t.deepEqual(readFiles(path.join(root, 'dist')), { 'free/notes.txt': 'mine' });
});

test('forbidden text in the tree stops the command from starting', async (t) => {
  const root = simple(t, editions({ free: { forbid: { text: ['SECRET'] } } }), {
    '.gitignore': '.env',
    '.env': 'A=1\nKEY=SECRET',
  });
  const { status, stdout, stderr } = await run(t, root, 'free', PRINT);
  t.deepEqual([status, stdout], [1, '']);
  t.regex(stderr, /^\.env:2:5 error: \.env would hold "SECRET"/);

  writeFiles(root, { '.env': null, '.variants/free/copied.js': 'SECRET' });
  t.regex(
    (await run(t, root, 'free', PRINT)).stderr,
    /copied\.js:1:1 error: This file holds "SECRET".*delete it/,
  );
});

test('forbidden text in what the command wrote fails the run, until the command writes it anew', async (t) => {
  const root = simple(t, editions({ free: { forbid: { text: ['SECRET'] } } }));
  const leak =
    "fs.mkdirSync('dist'); fs.writeFileSync('dist/a.gz', zlib.gzipSync(fs.readFileSync('../../a.js')));";
  for (const script of [leak, '0']) {
    const { status, stderr } = await run(t, root, 'free --collect dist', script);
    t.is(status, 1);
    t.regex(stderr, /^\.variants\/free\/dist\/a\.gz:1:1 error: This file holds "SECRET"/);
    t.false(fs.existsSync(path.join(root, 'dist')));
  }
  t.like(await run(t, root, 'free --collect dist', BUILD), { status: 0 });
});

test('a second run of one variant is refused by name, and another variant runs', async (t) => {
  const root = simple(t);
  const first = startRun(t, root, 'free', STAYS);
  await first.prints(/ready/);
  const second = await run(t, root, 'free', PRINT);
  t.is(second.status, 2);
  t.regex(
    second.stderr,
    new RegExp(`The tree of free is in use by "node -e .*" \\(process ${first.child.pid}\\)`),
  );
  t.like(await run(t, root, 'pro', PRINT), { status: 0 });
  await first.stop();
  t.like(await run(t, root, 'free', PRINT), { status: 0 });
});

test('the next run mends a killed one: its command is stopped, and what it had written is known', async (t) => {
  const root = simple(t);
  const killed = startRun(t, root, 'free', STAYS);
  await killed.prints(/ready/);
  writeFiles(root, { 'a.js': "module.exports = 'second';", 'new.js': '' });
  await until(() => 'new.js' in treeOf(root) && treeOf(root)['a.js'].includes('second'));
  killed.child.kill('SIGKILL');
  await killed.exited;
  const [, pid] = /ready (\d+)/.exec(killed.log());
  t.true(isRunning(pid));

  writeFiles(root, { 'a.js': "module.exports = 'third';", 'new.js': null });
  t.deepEqual(await run(t, root, 'free', PRINT), {
    status: 0,
    stdout: 'third\n',
    stderr: 'Stopped the command that a killed run of free had left behind.\n',
  });
  t.deepEqual(Object.keys(treeOf(root)), ['a.js']);
  t.false(isRunning(pid));
});

for (const [signal, code] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
]) {
  test(`${signal} leaves no process behind, not even one behind a shell that ignores it`, async (t) => {
    const root = simple(t, editions(), {
      'deaf.js': `for (const name of ['SIGINT', 'SIGTERM']) process.on(name, () => {}); ${STAYS}`,
      'stays.js': STAYS,
    });
    const started = startRun(t, root, '--all', ['sh', '-c', 'node deaf.js & node stays.js; true']);
    await started.prints(/ready[^]*ready/);
    const { status, stdout } = await started.stop(signal);
    t.is(status, code);
    t.regex(stdout, /Stopped or not started: free, pro\./);
    t.deepEqual(
      [...stdout.matchAll(/ready (\d+)/g)].map(([, pid]) => isRunning(pid)),
      [false, false],
    );
  });
}

test('a command may take its time to end after a signal', async (t) => {
  const script = `process.on('SIGTERM', () => setTimeout(() => { console.log('closed'); process.exit(5); }, 100)); ${STAYS}`;
  const started = startRun(t, simple(t), 'free', script);
  await started.prints(/ready/);
  const { status, stdout } = await started.stop('SIGTERM');
  t.is(status, 5);
  t.regex(stdout, /closed/);
});

test('a script that calls run works under run, and in an export', async (t) => {
  const cli = path.join(__dirname, '../../../dist/cli/index.js');
  const scripts = { start: `node ${cli} run -- node -p "require('./a.js')"`, lint: 'variant-loaders check' };
  const root = simple(t, editions(), { 'package.json': JSON.stringify({ scripts }) });
  t.like(await run(t, root, 'free', ['npm', 'start', '--silent']), {
    status: 0,
    stdout: 'free\n',
    stderr: '',
  });
  await command(root, 'export --variant pro --out ../out');
  t.is(
    execFileSync('npm', ['start', '--silent'], { cwd: path.join(root, '../out'), encoding: 'utf8' }),
    'SECRET\n',
  );
});
