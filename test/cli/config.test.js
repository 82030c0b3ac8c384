// What the config and git say about which files count, and how strictly.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { command, editions, projectWith } = require('../helpers/command');
const { GATED, readFiles, writeFiles } = require('../helpers/project');

const SLIP = `${GATED}/// # if PRO\nvoid 0;\n/// # endif\n`;

test("the config's strict acts as --strict", async (t) => {
  const root = projectWith(t, editions({ strict: true }), { 'a.js': SLIP });
  t.is((await command(root, 'check')).status, 1);
  t.is((await command(root, 'export --variant free --out ../out')).status, 1);
  t.false(fs.existsSync(path.join(root, '../out')));
});

test('an excluded file is exported as it is, without a word', async (t) => {
  const root = projectWith(t, editions({ exclude: 'vendor' }), { 'a.js': GATED, 'vendor/a.js': SLIP });
  t.is((await command(root, 'check --strict')).status, 0);
  t.is((await command(root, 'export --strict --variant free --out ../out')).status, 0);
  t.is(readFiles(path.join(root, '../out'))['vendor/a.js'], SLIP);
});

/** The names that an export holds, for a user whose home folder has `home`. */
async function exported(t, home, prepare = () => {}) {
  const root = projectWith(t, editions(), { 'a.js': GATED, '.env.local': 'KEY=1', 'notes/a.txt': '' });
  const HOME = path.join(root, '../home');
  const env = { HOME, XDG_CONFIG_HOME: '', GIT_CONFIG_NOSYSTEM: '1', GIT_CONFIG_GLOBAL: undefined };
  const git = (...args) =>
    execFileSync('git', args, { cwd: root, env: { ...process.env, ...env }, stdio: 'pipe' });
  writeFiles(HOME, home);
  git('init');
  const cwd = prepare(git, root) ?? root;
  const { stderr } = await command(cwd, 'export --strict --variant free --out ../out', { env });
  t.is(stderr, '');
  return Object.keys(readFiles(path.join(root, '../out')));
}

test("an export leaves out what core.excludesFile names, and then not git's default", async (t) => {
  const home = {
    '.gitconfig': '[core]\n\texcludesFile = ~/my ignore\n',
    'my ignore': '.env.local',
    '.config/git/ignore': 'notes/',
  };
  t.deepEqual(await exported(t, home), ['a.js', 'notes/a.txt']);
});

test("an export leaves out what git's default file names", async (t) => {
  t.deepEqual(await exported(t, { '.config/git/ignore': '.env.*\nnotes/' }), ['a.js']);
});

test('a tracked file, and one that .gitignore asks for, outrank what one user ignores', async (t) => {
  const names = await exported(t, { '.config/git/ignore': '*.js\n*.txt\n.env.local' }, (git, root) => {
    git('add', '-f', 'a.js');
    writeFiles(root, { '.gitignore': '!*.txt' });
  });
  t.deepEqual(names, ['.gitignore', 'a.js', 'notes/a.txt']);
});

test("a linked worktree has its repository's exclude file", async (t) => {
  const names = await exported(t, {}, (git, root) => {
    git('add', 'a.js', 'variants.config.json');
    git('-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Start');
    git('worktree', 'add', '../linked');
    writeFiles(root, { '.git/info/exclude': '.env.local', '../linked/.env.local': 'KEY=1' });
    return path.join(root, '../linked');
  });
  t.deepEqual(names, ['a.js']);
});
