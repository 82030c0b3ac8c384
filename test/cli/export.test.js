const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { build, sassRule } = require('../helpers/build');
const { command, editions, projectWith } = require('../helpers/command');
const { GATED, packageRoot, project, readFiles, writeFiles } = require('../helpers/project');
const { buildVariant } = require('../helpers/variants');

const FREE = "module.exports = 'free';\n";

async function exportOf(root, variant = 'free', options = undefined) {
  const out = path.join(root, '../new/out');
  const result = await command(root, `export --variant ${variant} --out ../new/out`, options);
  return { ...result, out, files: fs.existsSync(path.dirname(out)) ? readFiles(out) : undefined };
}

test('the tree has directives, strings, files and overlays applied, and nothing of other variants', async (t) => {
  const config = editions({
    base: { strings: { NAME: 'Notes' } },
    free: {
      forbid: { files: ['src/pro/**'] },
      files: { 'src/b.js': 'src/b.free.js' },
      overlays: [{ from: 'src', to: 'open' }],
    },
    pro: { files: { 'src/b.js': 'src/b.pro.js' }, overlays: [{ from: 'src', to: 'acme' }] },
  });
  const root = projectWith(t, config, {
    '.editorconfig': 'root = true',
    'src/a.js': GATED,
    'src/b.js': 'original',
    'src/b.free.js': 'free(NAME)',
    'src/b.pro.js': 'SECRET',
    'src/c.js': 'covered',
    'src/pro/d.js': 'SECRET',
    'open/c.js': 'open(NAME)',
    'open/new/e.js': 'added',
    'acme/c.js': 'SECRET',
  });
  const before = readFiles(root);
  t.like(await exportOf(root), { status: 0, stderr: '', stdout: 'Wrote 5 files of free to ../new/out.\n' });
  t.deepEqual(readFiles(path.join(root, '../new/out')), {
    '.editorconfig': 'root = true',
    'src/a.js': FREE,
    'src/b.js': 'free(Notes)',
    'src/c.js': 'open(Notes)',
    'src/new/e.js': 'added',
  });
  t.deepEqual(readFiles(root), before);
});

test('directives leave no trace, and what stays keeps its meaning', async (t) => {
  const cases = {
    'crlf.txt': ['a\r\n  // #if PRO\r\n\r\nb\r\n  // #endif\r\n\r\nc', 'a\r\n\r\nc'],
    'last.js': ['a\n// #if !PRO\nb\n// #endif', 'a\nb\n'],
    'inline.js': ['f(a, /* #if PRO */ b, /* #endif */ c);', 'f(a, c);'],
    'words.js': ['typeof/* #if PRO */!/* #endif */a +/* #if PRO */1/* #endif */+b', 'typeof a + +b'],
    'semicolon.js': ['a = 1 /* #if PRO */\n+ 2 /* #endif */ b = 2', 'a = 1\nb = 2'],
    'object.js': ['a = {/* #if PRO */ b: 1 /* #endif */};', 'a = {};'],
    'lines.jsx': [
      '<p>\n  {/* #if PRO */}\n  <b />\n  {/* #else */}\n  <i />\n  {/* #endif */}\n</p>',
      '<p>\n  <i />\n</p>',
    ],
    'inline.jsx': ['<p>a{/* #if PRO */}b{/* #endif */}c</p>', '<p>ac</p>'],
    'text.jsx': ['<p>a\n{/* #if PRO */}b{/* #endif */}\nc</p>', '<p>a\n{}\nc</p>'],
    'page.html': ['<p>a<!-- #if PRO -->b\n<!-- #endif -->c</p>', '<p>ac</p>'],
    'code.yml': ['a:\n  # #if !PRO\n  #> b: 1\n  # #endif\n  # #debug\n  c: 2\n', 'a:\n  b: 1\n'],
  };
  const side = (index) =>
    Object.fromEntries(Object.entries(cases).map(([name, texts]) => [name, texts[index]]));
  const config = editions({ base: { ifdef: { uncomment: '#> ', lines: { debug: false } } } });
  t.deepEqual((await exportOf(projectWith(t, config, side(0)))).files, side(1));
});

test('binaries, encodings, modes and links are kept', async (t) => {
  const bytes = {
    'a.png': [Buffer.from(`\0\xff\n${GATED}`, 'latin1')],
    'wide.txt': [GATED, FREE].map((text) => Buffer.from(`\uFEFF${text}`, 'utf16le')),
    'latin.txt': [GATED, FREE].map((text) => Buffer.from(`\xe9\n${text}`, 'latin1')),
    'bom.js': [GATED, FREE].map((text) => Buffer.from(`\uFEFF${text}`)),
  };
  const files = Object.fromEntries(Object.entries(bytes).map(([name, [content]]) => [name, content]));
  const root = projectWith(t, editions({ free: { forbid: { files: ['paid.js'] } } }), {
    ...files,
    'bin/run': GATED,
    'paid.js': '',
  });
  fs.chmodSync(path.join(root, 'bin/run'), 0o750);
  fs.chmodSync(path.join(root, 'a.png'), 0o600);
  for (const [name, target] of Object.entries({
    absolute: 'bin/run',
    folder: 'bin',
    paid: 'paid.js',
    outside: '..',
  })) {
    fs.symlinkSync(path.join(root, target), path.join(root, `${name}.link`));
  }

  const { out, stderr } = await exportOf(root);
  for (const [name, forms] of Object.entries(bytes))
    t.deepEqual(fs.readFileSync(path.join(out, name)), forms.at(-1), name);
  t.deepEqual(
    ['bin/run', 'a.png'].map((name) => fs.statSync(path.join(out, name)).mode & 0o777),
    [0o750, 0o600],
  );
  const links = fs.readdirSync(out).filter((name) => name.endsWith('.link'));
  t.deepEqual(
    links.map((name) => fs.readlinkSync(path.join(out, name))),
    ['bin/run', 'bin'],
  );
  t.regex(stderr, /^outside\.link:1:1 warning: This link is left out.*\npaid\.link:1:1 warning/);
});

test('the files are those that git would add', async (t) => {
  const names = [
    'a.js',
    'a.log',
    'keep.log',
    '.env',
    'local.txt',
    'dist/a.js',
    'src/dist/a.js',
    'src/a.tmp',
    'src/b.log',
    'src/build/a.js',
    'src/build/a.log',
    'build/a.js',
    'é [x].js',
  ];
  const root = projectWith(t, editions(), {
    ...Object.fromEntries(names.map((name) => [name, ''])),
    '../.gitignore': '.env\nnode_modules\n',
    '.gitignore': '\uFEFF*.log\r\n!keep.log\r\n/dist\r\nbuild/\r\n',
    'src/.gitignore': '*.tmp\n!b.log\n!build/\n',
  });
  execFileSync('git', ['init', '--quiet', '..'], { cwd: root });
  writeFiles(root, { '../.git/info/exclude': 'local.txt\n' });
  const listed = execFileSync('git', ['ls-files', '-z', '--others', '--exclude-standard'], {
    cwd: root,
    encoding: 'utf8',
  });
  const expected = listed.split('\0').filter((name) => !['', 'variants.config.json'].includes(name));
  t.deepEqual(Object.keys((await exportOf(root)).files), expected.sort());
});

test('the exported tree builds to the same result as the variant, when overlays import what they cover', async (t) => {
  const overlays = ['brands/acme', 'brands/night'].map((to) => ({ from: 'src', to }));
  const config = editions({ pro: { overlays } });
  const root = projectWith(t, config, {
    '.gitignore': 'brands/night',
    'index.js':
      "export { default as a } from './src/a'; export { default as b } from './src/b.js'; export { default as css } from './src/main.scss';",
    'lib.js': "export default 'lib';",
    'src/a.js': "export default 'base';",
    'src/b.js': "export default 'base b';",
    'src/main.scss': "@use 'theme'; a { b: theme.$c; d: theme.$e; }",
    'src/_theme.scss': '$c: blue !default; $e: 1px;',
    'brands/acme/a.js':
      "import base from './a'; import lib from '../../lib'; export default `acme ${base} ${lib}`;",
    'brands/acme/b.mjs': "import lib from '../lib.js'; export default `acme b ${lib}`;",
    'brands/acme/_theme.scss': "@forward 'theme' with ($c: red);",
    'brands/night/a.js': "import acme from '../../src/a.js'; export default `night ${acme}`;",
  });
  const webpackConfig = { rules: [sassRule], resolve: { extensions: ['.js', '.mjs'] } };
  const { out, stderr, files } = await exportOf(root, 'pro');
  t.is(stderr, '');
  t.false(Object.keys(files).some((name) => name.startsWith('brands')));
  const expected = { ...(await buildVariant(root, config, 'pro', webpackConfig)).exports };
  t.like(expected, { a: 'night acme base lib', b: 'acme b lib' });
  t.deepEqual({ ...(await build(out, webpackConfig)).exports }, expected);
});

test('a replacement stays if it is also imported', async (t) => {
  const root = projectWith(t, editions({ pro: { files: { 'a.js': 'b.js' } } }), {
    'a.js': "import './b';",
    'b.js': '',
  });
  t.deepEqual(Object.keys((await exportOf(root)).files), ['a.js', 'b.js']);
});

test('files puts a plain webpack config in the place of one that loads the variants', async (t) => {
  const config = editions({ include: 'src', free: { files: { 'webpack.config.js': 'webpack.open.js' } } });
  const root = projectWith(t, config, {
    'src/a.js': '',
    'webpack.config.js': "require('./variants.config.json')",
    'webpack.open.js': 'plain',
  });
  const { stderr, files } = await exportOf(root);
  t.deepEqual([stderr, files], ['', { 'src/a.js': '', 'webpack.config.js': 'plain' }]);
});

test('it says what it could not apply', async (t) => {
  const free = {
    define: { A: 1 },
    swaps: [{ request: 'x', to: false }],
    filename: {},
    forbid: { files: ['src/pro.js'] },
  };
  const root = projectWith(t, editions({ include: 'src', free }), {
    'src/a.js': "import './pro';",
    'src/pro.js': '',
    'other.js': GATED,
  });
  const { status, stdout, stderr } = await exportOf(root);
  t.is(status, 0);
  t.regex(stdout, /Not applied.*: define, filename\./);
  t.regex(
    stderr,
    /^other\.js:2:5 warning: This file is outside include.*\nsrc\/a\.js:1:1 warning: .*src\/pro\.js, which is left out/,
  );
});

for (const [what, free, files, message] of [
  [
    'forbidden text',
    { forbid: { text: ['KEY'] } },
    { 'z.md': '<!-- #if PRO -->\nKEY\n<!-- #endif -->\nThe KEY' },
    /^z\.md:4:5 error: z\.md would hold "KEY"/,
  ],
  [
    'forbidden text in a binary',
    { forbid: { text: ['KEY'] } },
    { 'z.png': '\0KEY' },
    /z\.png would hold "KEY"/,
  ],
  ['forbidden text in a name', { forbid: { text: ['KEY'] } }, { 'KEY/z.md': '' }, /would hold "KEY"/],
  ['a malformed directive', {}, { 'z.js': '// #endif' }, /^z\.js:1:4 error: #endif without #if/],
  ['a missing replacement', { files: { 'a.js': 'b.js' } }, {}, /replacement b\.js does not exist/],
  ['a missing overlay', { overlays: [{ from: 'src', to: 'acme' }] }, {}, /overlay acme does not exist/],
]) {
  test(`${what} fails the export, which writes nothing`, async (t) => {
    const result = await exportOf(projectWith(t, editions({ free }), { 'a.js': GATED, ...files }));
    t.like(result, { status: 1, files: undefined });
    t.regex(result.stderr, message);
  });
}

for (const [what, config, files, message] of [
  [
    "a typo in another variant's overlay",
    { pro: { overlays: [{ from: 'src', to: 'acem' }] } },
    {},
    /overlay acem does not exist.*\[pro\]/,
  ],
  ['a typo in forbid.files', { free: { forbid: { files: ['Paid/**'] } } }, {}, /Paid\/\*\* matches no file/],
  [
    'a script that no longer parses',
    { base: { strings: { NAME: "Bob's" } } },
    { 'b.js': "'NAME'" },
    /^b\.js.*does not parse/,
  ],
  [
    'an overlay that imports its original by an alias',
    { free: { overlays: [{ from: 'src', to: 'open' }] } },
    { 'src/b.js': '', 'open/b.js': "import '@/b';" },
    /If @\/b is the file beneath/,
  ],
]) {
  test(`${what} is a warning, and fails under --strict`, async (t) => {
    const root = projectWith(t, editions(config), { 'a.js': GATED, ...files });
    t.like(await exportOf(root, 'free --strict'), { status: 1, files: undefined });
    const { status, stderr } = await exportOf(root);
    t.is(status, 0);
    t.regex(stderr, message);
  });
}

test('an earlier export inside the project is left out, unless include names it', async (t) => {
  const root = projectWith(t, editions({ include: 'src' }), { 'package.json': '{}', 'src/a.js': GATED });
  await command(root, 'export --variant pro --out trees/pro');
  const { files, stderr } = await exportOf(root);
  t.deepEqual(files, { 'package.json': '{}', 'src/a.js': FREE });
  t.regex(stderr, /^trees\/pro:1:1 warning: This folder is left out/);
  writeFiles(root, {
    'variants.config.json': JSON.stringify(editions({ include: ['src', 'trees'] })),
    '../new': null,
  });
  t.true('trees/pro/src/a.js' in (await exportOf(root)).files);
});

test('forbidden text in a dead branch passes', async (t) => {
  const root = projectWith(t, editions({ free: { forbid: { text: ['SECRET'] } } }), { 'a.js': GATED });
  t.deepEqual((await exportOf(root)).files, { 'a.js': FREE });
});

test('a folder that is not empty is refused and left alone; an empty one is used', async (t) => {
  const root = projectWith(t, editions(), { 'a.js': GATED, '../new/out/.keep': 'mine' });
  const refused = await exportOf(root);
  t.deepEqual([refused.status, refused.files], [2, { '.keep': 'mine' }]);
  t.regex(refused.stderr, /is not empty/);
  writeFiles(root, { '../new/out/.keep': null });
  t.deepEqual((await exportOf(root)).files, { 'a.js': FREE });
});

for (const [what, fault] of Object.entries({
  'a full disk': "throw new Error('ENOSPC')",
  'an interruption': "process.emit('SIGINT')",
})) {
  test(`after ${what}, nothing is left behind`, async (t) => {
    const preload = `const fs = require('fs'), write = fs.writeFileSync;
      fs.writeFileSync = (file, ...rest) => { if (file.endsWith('z.js')) ${fault}; return write(file, ...rest); };`;
    const root = projectWith(t, editions(), { 'a/a.js': '', 'z.js': '', '../fault.js': preload });
    const run = () => exportOf(root, 'free', { preload: '../fault.js' });
    t.like(await run(), { status: 2, files: undefined });
    fs.mkdirSync(path.join(root, '../new/out'), { recursive: true });
    t.deepEqual(fs.readdirSync((await run()).out), []);
  });
}

test('an export that is stopped keeps what someone has put in the folder that it made', async (t) => {
  const preload = `const fs = require('fs'), write = fs.writeFileSync;
    fs.writeFileSync = (file, ...rest) => {
      if (file.endsWith('z.js')) write('../new/NOTES.txt', 'mine'), process.emit('SIGTERM');
      return write(file, ...rest);
    };`;
  const root = projectWith(t, editions(), { 'a/a.js': '', 'z.js': '', '../fault.js': preload });
  t.is((await command(root, 'export --variant free --out ../new/out', { preload: '../fault.js' })).status, 2);
  t.deepEqual(fs.readdirSync(path.join(root, '../new')), ['NOTES.txt']);
});

test("the example's free edition is exported without paid code, and type-checks", async (t) => {
  const out = path.join(project(t, {}), 'free');
  const { status } = await command(
    path.join(packageRoot, 'examples/notes'),
    `export --variant free --out ${out}`,
  );
  t.is(status, 0);
  const sources = Object.values(readFiles(path.join(out, 'src'))).join();
  t.notRegex(sources, /downloadMarkdown|#if/);
  const typeCheck = () =>
    spawnSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--noEmit'], {
      cwd: out,
      encoding: 'utf8',
    });
  t.like(typeCheck(), { status: 0, stdout: '' });
  writeFiles(out, { 'src/plan.ts': null });
  t.regex(typeCheck().stdout, /Cannot find module '\.\/plan'/);
});

test('--keep-lines leaves each line at its number, and nothing of what was dropped', async (t) => {
  const root = projectWith(t, editions(), {
    'a.js': '/// #if PRO\r\nconst a = "SECRET";\r\n  /// #else\r\nconst a = 1;\r\n/// #endif\r\nuse(a);\r\n',
    'b.js': 'f(1, /* #if PRO */ SECRET,\n  SECRET,\n  /* #endif */ 2);\n',
    'c.html': '<p>one<!-- #if PRO -->\nSECRET\n<!-- #endif -->word</p>\n',
    'd.jsx': 'const d = <p>one{/* #if PRO */}\n<b>SECRET</b>\n{/* #endif */}word</p>;\n',
  });
  const { status, stderr } = await command(root, 'export --variant free --out ../out --keep-lines');
  t.deepEqual([status, stderr], [0, '']);
  t.deepEqual(readFiles(path.join(root, '../out')), {
    'a.js': '\r\n\r\n\r\nconst a = 1;\r\n\r\nuse(a);\r\n',
    'b.js': 'f(1,\n\n2);\n',
    'c.html': '<p>one<!-- \n\n -->word</p>\n',
    'd.jsx': 'const d = <p>one{\n\n}word</p>;\n',
  });
});

test('--keep-lines warns of a string that moves lines', async (t) => {
  const root = projectWith(t, editions({ base: { strings: { NOTE: 'one\ntwo' } } }), { 'a.txt': 'NOTE\n' });
  const { stderr } = await command(root, 'export --variant free --out ../out --keep-lines');
  t.regex(stderr, /a\.txt:1:1 warning: A value of strings has a line end/);
});

test("a block within a template's line leaves no white space in the page", async (t) => {
  const root = projectWith(t, editions(), {
    'a.hbs': 'one{{!-- #if PRO --}}\nSECRET{{!-- #endif --}}word\n',
    'b.ejs': 'one<%# #if PRO %>\nSECRET<%# #endif %>word\n',
  });
  const exported = async (out, flag) => {
    await command(root, `export --variant free --out ${out} ${flag}`.trim());
    return Object.values(readFiles(path.join(root, out)));
  };
  t.deepEqual(await exported('../plain', ''), ['oneword\n', 'oneword\n']);
  t.deepEqual(await exported('../kept', '--keep-lines'), ['one{{!-- \n --}}word\n', 'one<%# \n %>word\n']);
});

for (const kind of ['vue', 'svelte']) {
  test(`the paths in an overlay's ${kind} component follow it to its new place`, async (t) => {
    const component = (card, from) => `<script lang="ts">
      import Card from './${card}.${kind}';
      import { format } from '${from}/format';
      const label: string = './Card.${kind}';
      </script>
      <template><Card /><img src="${from}/logo.svg"></template>
      <style lang="scss">@use '${from}/colours';</style>`;
    const root = projectWith(t, editions({ free: { overlays: [{ from: 'src', to: 'brands/acme' }] } }), {
      [`src/Card.${kind}`]: '<template>base</template>',
      [`brands/acme/Card.${kind}`]: component('Card', '../../lib'),
      'lib/format.ts': '',
      'lib/logo.svg': '',
      'lib/_colours.scss': '',
    });
    const { files } = await exportOf(root);
    t.is(files[`src/Card.base.${kind}`], '<template>base</template>');
    t.is(files[`src/Card.${kind}`].replace('_colours', 'colours'), component('Card.base', '../lib'));
  });
}

test("check and export warn of a brand's paid file that forbid.files does not name", async (t) => {
  const rootWith = (...files) =>
    projectWith(
      t,
      editions({ base: { overlays: [{ from: 'src', to: 'acme' }] }, free: { forbid: { files } } }),
      { 'src/a.js': GATED, 'src/pro/b.js': '', 'acme/pro/b.js': '' },
    );
  for (const line of ['check --strict', 'export --strict --variant free --out ../out']) {
    const { status, stdout, stderr } = await command(rootWith('src/pro/**'), line);
    t.is(status, 1);
    t.regex(stdout + stderr, /warning: acme\/pro\/b\.js is not forbidden.*\[free\]/);
    t.is((await command(rootWith('src/pro/**', 'acme/pro/**'), line)).status, 0);
  }
});
