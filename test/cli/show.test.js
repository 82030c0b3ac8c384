const test = require('ava').default;
const { command, editions, projectWith } = require('../helpers/command');
const { GATED } = require('../helpers/project');

const config = editions({
  base: { strings: { NAME: 'Notes' }, filename: {} },
  free: { forbid: { files: ['src/paid.js'] }, swaps: [{ file: 'src/api.js', to: 'mock.js' }] },
  pro: { overlays: [{ from: 'src', to: 'acme' }], files: { 'src/limits.js': 'limits.pro.js' } },
});
const files = {
  'src/a.js': GATED,
  'src/name.js': 'log("NAME", __filename);\n',
  'src/theme.js': 'blue\n',
  'acme/theme.js': 'red NAME\n',
  'src/limits.js': '1\n',
  'limits.pro.js': '50\n',
  'src/api.js': 'real\n',
  'mock.js': 'mock\n',
  'src/paid.js': 'paid\n',
  'src/broken.js': '\n// #if PRO\n',
  'src/logo.png': '\0one',
  'acme/logo.png': '\0two',
};
const show = (t, line) => command(projectWith(t, config, files), `show ${line}`);

for (const [line, stdout, stderr = /^$/] of [
  ['src/a.js --variant free', "module.exports = 'free';\n"],
  ['src/name.js --variant free', 'var __filename = "src/name.js"; log("Notes", __filename);\n'],
  ['src/theme.js --variant pro', 'red Notes\n', /comes from acme\/theme\.js/],
  ['src/limits.js --variant pro', '50\n', /comes from limits\.pro\.js/],
  ['src/api.js --variant free', 'mock\n', /comes from mock\.js/],
  ['src/a.js --variant pro --diff pro', ''],
  [
    'src/a.js --variant free --diff pro',
    "--- free/src/a.js\n+++ pro/src/a.js\n@@ -1,1 +1,2 @@\n module.exports = 'free';\n+module.exports = 'SECRET';\n",
  ],
  [
    'src/paid.js --variant pro --diff free',
    '--- pro/src/paid.js\n+++ free/src/paid.js\n@@ -1,1 +0,0 @@\n-paid\n',
    /forbidden/,
  ],
  [
    'src/logo.png --variant free --diff pro',
    'Binary files free/src/logo.png and pro/src/logo.png differ\n',
    /acme/,
  ],
]) {
  test(line, async (t) => {
    const result = await show(t, line);
    t.like(result, { status: 0, stdout });
    t.regex(result.stderr, stderr);
  });
}

test('a forbidden file and a malformed one print nothing and exit with 1', async (t) => {
  t.deepEqual(await show(t, 'src/paid.js --variant free'), {
    status: 1,
    stdout: '',
    stderr: 'In free, src/paid.js is forbidden.\n',
  });
  const broken = await show(t, 'src/broken.js --variant free');
  t.like(broken, { status: 1, stdout: '' });
  t.regex(broken.stderr, /^src\/broken\.js:2:4 error: #if is never closed/);
});
