const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { command, editions, projectWith } = require('../helpers/command');
const { assertFindings } = require('../helpers/findings');
const { GATED, readFiles } = require('../helpers/project');

const block = (body) => `// #if PRO\n${body}\n// #endif\n`;
const acme = { pro: { overlays: [{ from: 'src', to: 'acme' }] } };
const findingsIn = ({ stdout, stderr }) =>
  (stdout + stderr).split('\n').filter((line) => /^\S+:\d+:\d+ /.test(line));

function link(root, links) {
  for (const [name, target] of Object.entries(links)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.symlinkSync(target, path.join(root, name));
  }
}

test('names with brackets and parentheses match themselves, and a glob that matches no file is a warning', (t) =>
  assertFindings(
    t,
    {
      free: {
        forbid: { files: ['src/(paid)/**/*.js', 'src/(pad)/**/*.js', 'src/**/*.jsx', 'made/*.js'] },
        files: { 'src/[[...all]]/*.[jt]s': 'src/[[...all]]/free.jsm' },
        swaps: [{ file: 'src/[id]/(.)*.{js,ts}', to: false }],
      },
    },
    {
      'src/index.js': "import './(paid)/a/page.js';",
      'src/(paid)/a/page.js': '',
      'src/[[...all]]/page.js': '',
      'src/[[...all]]/free.jsm': '',
      'src/[id]/(.)photo.js': '',
      'made/ignored.js': '',
      '.gitignore': 'made',
    },
    /^src\/index\.js.* imports src\/\(paid\)\/a\/page\.js, which is forbidden/,
    /forbid\.files: src\/\(pad\)\/\*\*\/\*\.js matches no file/,
    /forbid\.files: src\/\*\*\/\*\.jsx matches no file/,
  ));

test('a tracked file counts though git ignores its folder', async (t) => {
  const root = projectWith(t, editions(), {
    '.gitignore': 'lib/',
    'src/lib/a.js': GATED,
    'src/lib/gone.js': '',
    'src/lib/built.js': '// #if NEVER_CLOSED',
  });
  execFileSync('git', ['init', '-q'], { cwd: root });
  execFileSync('git', ['add', '-f', 'src/lib/a.js', 'src/lib/gone.js'], { cwd: root });
  fs.rmSync(path.join(root, 'src/lib/gone.js'));
  t.regex((await command(root, 'check')).stdout, /^free +1 .*\n[^]*0 errors and 0 warnings/m);
  await command(root, 'export --variant free --out ../out');
  t.deepEqual(readFiles(path.join(root, '../out/src')), { 'lib/a.js': "module.exports = 'free';\n" });
});

test('syntax that only the project knows is no finding, unless the variant broke the file', (t) =>
  assertFindings(
    t,
    {},
    {
      'src/bind.js': `const f = ::a.b;\n${block('x |> f;')}`,
      'src/unknown.js': `macro m { ($x) => 1 }\n${block('a();')}`,
      'src/pages.json': `{\n// the pages\n"a": 1, /* and */\n${block('"b": 2,')}"c": 3 }`,
      'src/trailing.json': `{\n"a": 1, // first\n${block('"b": 2,')}}`,
      'src/x-bind.js': `const f = ::a.b;\n${block('if (a) {')}}`,
      'src/y-pages.json': `{\n// the pages\n"a": 1,\n${block('"b": 2')}}`,
      'src/z-both.js': `f(\n${block('1')}// #if true\n2\n// #endif\n);`,
    },
    /^src\/x-bind\.js:5:1 error: The file does not parse.*\[free\]$/,
    /^src\/y-pages\.json:3:7 error: .*no comma after the last member.*\[free\]$/,
    /^src\/z-both\.js:\d+:1 error: The file does not parse.*\[pro\]$/,
  ));

test("another tool's #if gets a remedy that works", async (t) => {
  const files = { 'vendor/a.js': '// #if THEIR_FLAG\na();\n// #endif\n' };
  await assertFindings(t, {}, files, /Add it to variables\. .*leave the file out with exclude/);
  await assertFindings(t, { exclude: 'vendor' }, files);
});

test('many imports into one missing folder are one error', (t) => {
  const rules = Array.from(
    { length: 300 },
    (_, index) => `.a${index} { background: url(./img/${index % 3}/${index}.png) }`,
  );
  return assertFindings(
    t,
    {},
    { 'src/index.js': "import './a.css';", 'src/a.css': rules.join('\n') },
    /^src\/a\.css:1:\d+ error: .* 299 more imports fail for the same reason: the folder src\/img does not exist\./,
  );
});

test('a broken link is an error that names it where a variant needs it, and nothing elsewhere', async (t) => {
  const imports = ['a', 'b', 'gone', 'parts/c'].map((name) => `import './${name}';\n`).join('');
  const root = projectWith(t, editions(acme), {
    'src/index.js': imports + GATED,
    'src/a.js': '',
    'src/b.js': '',
    'src/parts/c.js': '',
  });
  link(root, {
    'acme/a.js': 'nowhere.js',
    'acme/b.js': 'b.js',
    'acme/parts': '../../parts',
    'src/gone.js': 'nowhere.js',
    'acme/.#a.js': 'me@host.1',
    'acme/up': '..',
    'src/idle.js': 'idle.js',
    'src/again': '.',
  });
  const lines = findingsIn(await command(root, 'check'));
  t.deepEqual(
    lines.map((line) => line.replace(/.* but |Correct the link.*\. /g, '')),
    [
      'acme/a.js is a link to nowhere.js, which does not exist. [pro]',
      'acme/b.js is a link to b.js, and the links form a loop. [pro]',
      'src/gone.js is a link to nowhere.js, which does not exist. [free, pro]',
      'acme/parts is a link to ../../parts, which does not exist. [pro]',
    ],
  );
  const shown = await command(root, 'show src/a.js --variant pro');
  t.is(shown.status, 1);
  t.regex(shown.stderr, /acme\/a\.js is a link to nowhere\.js/);
});

test('a folder that cannot be read is an error where a variant needs it, and nothing elsewhere', async (t) => {
  const root = projectWith(t, editions(acme), {
    'src/index.js': `import './closed/a.js';\nimport '../lib/closed/b.js';\n${GATED}`,
    'src/closed/a.js': '',
    'acme/closed/a.js': '',
    'lib/closed/b.js': '',
    'data/closed/c.js': '',
  });
  fs.chmodSync(path.dirname(root), 0o755);
  const close = (mode) =>
    ['acme', 'lib', 'data'].map((top) => fs.chmodSync(path.join(root, top, 'closed'), mode));
  close(0);
  const result = await command(root, 'check', { preload: require.resolve('../helpers/closedFolders') });
  close(0o755);
  t.deepEqual(
    findingsIn(result).map((line) => line.replace(/.* but /, '')),
    [
      'acme/closed cannot be read (EACCES). Correct its permissions. [pro]',
      'lib/closed cannot be read (EACCES). Correct its permissions. [free, pro]',
    ],
  );
});
