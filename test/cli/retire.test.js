const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const fc = require('fast-check');
const { preprocess } = require('../../dist');
const { removeFlag } = require('../../dist/cli/retire/removeFlag');
const { createSettings } = require('../../dist/loaders/ifdef/settings');
const { command, editions, projectWith } = require('../helpers/command');
const { commit, git } = require('../helpers/git');
const { writeFiles } = require('../helpers/project');
const { forAll } = require('../helpers/properties');

const lines = (...all) => `${all.join('\n')}\n`;
const read = (root, file, encoding = 'utf8') => fs.readFileSync(path.join(root, file), encoding);
const repository = (t, files, config = editions({ base: { variables: { NEW: true } } })) =>
  commit(projectWith(t, config, files));
const BLOCK = lines('/// #if NEW', 'fresh();', '/// #else', 'stale();', '/// #endif');

/** Retires one flag from many files at once. Each case is `[before, after]`. */
async function expectAll(t, cases, { setting = 'NEW=true', config } = {}) {
  const side = (index) =>
    Object.fromEntries(Object.entries(cases).map(([file, both]) => [file, both[index]]));
  const root = repository(t, side(0), config);
  const result = await command(root, `retire ${setting}`);
  t.is(result.status, 0, result.stderr);
  t.deepEqual(Object.fromEntries(Object.keys(cases).map((file) => [file, read(root, file)])), side(1));
  return result;
}

test('a branch that the flag decides is kept or deleted, with its directives', async (t) => {
  const chain = (...parts) => lines(...parts.map((part) => (part.startsWith('#') ? `/// ${part}` : part)));
  await expectAll(t, {
    'kept.js': [`a();\n${BLOCK}b();\n`, 'a();\nfresh();\nb();\n'],
    'else.js': [chain('#if !NEW', 'a', '#else', 'b', '#endif'), 'b\n'],
    'none.js': [chain('x', '#ifndef NEW', 'a', '#endif', 'y'), 'x\ny\n'],
    'first.js': [chain('#if !NEW', 'a', '#elif PRO', 'b', '#endif'), chain('#if PRO', 'b', '#endif')],
    'middle.js': [
      chain('#if PRO', 'a', '#elif !NEW', 'b', '#else', 'c', '#endif'),
      chain('#if PRO', 'a', '#else', 'c', '#endif'),
    ],
    'last.js': [
      chain('#if PRO', 'a', '#elif NEW', 'b', '#else', 'c', '#endif'),
      chain('#if PRO', 'a', '#else', 'b', '#endif'),
    ],
    'nested.js': [
      chain('#if NEW', '#if PRO', '#if NEW', 'a', '#endif', '#endif', '#endif'),
      chain('#if PRO', 'a', '#endif'),
    ],
    'other.js': [chain('#if PRO', 'NEW', '#endif'), chain('#if PRO', 'NEW', '#endif')],
  });
});

test('other conditions are simplified', async (t) => {
  const pairs = [
    ['#if NEW && PRO', '#if PRO'],
    ['#if PRO || !NEW', '#if PRO'],
    ['#if NEW && (PRO || !PRO)', '#if PRO || !PRO'],
    ['#if !(NEW && PRO)', '#if !PRO'],
    ['#if !(NEW && PRO === true)', '#if !(PRO === true)'],
    ['#if(NEW && PRO)', '#if(PRO)'],
    ['#if!NEW||PRO', '#if PRO'],
    ['#if NEW ? PRO : !PRO', '#if PRO'],
    ["#if defined('NEW') && typeof NEW === 'boolean' && PRO; // why", '#if PRO; // why'],
    ['#ifndef NEW && PRO', '#ifndef PRO'],
  ];
  const block = (directive) => lines(`// ${directive}`, 'a', '// #endif');
  await expectAll(t, Object.fromEntries(pairs.map((pair, index) => [`${index}.js`, pair.map(block)])));
});

test('every comment style works, and the directives that stay keep their spelling', async (t) => {
  const styles = [
    ...[
      '// $',
      '//$',
      '  /// $',
      '// / $',
      '# $',
      '-- $',
      '//- $',
      '-# $',
      '/* $ */',
      '/** $ **/',
      '/*! $ */',
    ],
    ...['  {/* $ */}', '<!--$-->', '{{!-- $ --}}', '{{~!-- $ --~}}', '{{! $ }}', '<%# $ -%>', '<%-- $ --%>'],
    ...['{# $ #}', '{% # $ %}', '{% comment %} $ {% endcomment %}', '/**\n * $\n */'],
  ];
  const write = (style, parts) =>
    lines(...parts.map((part) => (part.startsWith('#') ? style.replace('$', part) : `<${part}/>`)));
  const before = [
    '#if !NEW',
    'a',
    '#ELSEIF  PRO',
    '#!if NEW',
    'b',
    '#endif',
    '#Else If NEW',
    'c',
    '#else',
    'd',
  ];
  const after = ['#IF  PRO', 'b', '#Else', 'c'];
  const cases = styles.map((style, index) => [
    `${index}.txt`,
    [before, after].map((parts) => write(style, [...parts, '#EndIf'])),
  ]);
  await expectAll(t, Object.fromEntries(cases));
});

test('directives within a line go without joining or parting anything', async (t) => {
  await expectAll(t, {
    'a.js': ['f(/* #if NEW */ a /* #else */ b /* #endif */);\n', 'f( a );\n'],
    'b.js': ['return/* #if !NEW */ a, /* #endif */b;\n', 'return b;\n'],
    'c.jsx': ['<p>No{/* #if NEW */}tes{/* #else */}pe{/* #endif */}!</p>\n', '<p>Notes!</p>\n'],
    'd.jsx': [
      '<p>{/* #if !NEW */}a{/* #elif PRO */}b{/* #endif */}</p>\n',
      '<p>{/* #if PRO */}b{/* #endif */}</p>\n',
    ],
    'e.html': ['<b>No<!-- #if !NEW -->x<!-- #endif -->tes</b>\n', '<b>Notes</b>\n'],
    'f.js': ['f(/* #if !NEW */ a\n// #elif PRO\nb\n// #endif\n);\n', 'f(\n// #if PRO\nb\n// #endif\n);\n'],
  });
});

test('encodings, byte order marks, line ends and modes stay', async (t) => {
  const forms = {
    'crlf.js': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'cr.js': (text) => Buffer.from(text.replaceAll('\n', '\r')),
    'bom.js': (text) => Buffer.from(`\uFEFF${text}`),
    'latin.js': (text) => Buffer.from(text, 'latin1'),
    'le.js': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'be.js': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  };
  const files = Object.entries(forms).map(([file, encode]) => [file, encode(`${BLOCK}'café';\n`)]);
  const root = repository(t, Object.fromEntries(files));
  fs.chmodSync(path.join(root, 'cr.js'), 0o755);
  t.is((await command(commit(root), 'retire NEW=true')).status, 0);
  for (const [file, encode] of Object.entries(forms))
    t.deepEqual(read(root, file, null), encode("fresh();\n'café';\n"), file);
  t.is(fs.statSync(path.join(root, 'cr.js')).mode & 0o777, 0o755);
});

test('overlays, replacements, suffixed and forbidden files are included, and excluded files are not', async (t) => {
  const config = editions({
    base: { variables: { NEW: true } },
    include: 'src/**',
    exclude: 'src/vendor/**',
    free: { forbid: { files: ['src/pro/**'] }, files: { 'src/b.js': 'stubs/b.js' } },
    pro: { overlays: [{ from: 'src', to: 'brand' }], suffixes: ['.ios'] },
  });
  const changed = ['src/a.js', 'src/a.ios.js', 'brand/a.js', 'src/b.js', 'stubs/b.js', 'src/pro/c.js'];
  const cases = Object.fromEntries(changed.map((file) => [file, [BLOCK, 'fresh();\n']]));
  await expectAll(t, { ...cases, 'src/vendor/d.js': [BLOCK, BLOCK] }, { config });
});

test('a flag may be a text, a number or a property', async (t) => {
  const config = editions({
    base: { variables: { API: 'v2', LEVEL: 2, FLAGS: { search: false, sync: true } } },
  });
  const gate = (condition) => lines(`// #if ${condition}`, 'a', '// #endif');
  const retire = (setting, before, after) =>
    expectAll(t, { 'a.js': [gate(before), after] }, { setting, config });
  await Promise.all([
    retire('API=v2', "['v2', 'v3'].includes(API) && API.startsWith('v')", 'a\n'),
    retire('LEVEL=2', 'LEVEL > 2', ''),
    retire('FLAGS.search=false', "FLAGS.search || FLAGS['search'] || FLAGS.sync", gate('FLAGS.sync')),
  ]);
});

test('code that an uncomment prefix hid comes out, unless a block stays around it', async (t) => {
  const config = editions({ base: { variables: { NEW: true }, ifdef: { uncomment: '/// #code ' } } });
  const inner = lines('/// #if PRO', '/// #code b();', '/// #endif');
  await expectAll(
    t,
    { 'a.js': [`/// #if NEW\n  /// #code a();\n${inner}/// #endif\n`, `  a();\n${inner}`] },
    { config },
  );
});

test('a condition that cannot be simplified with certainty is left, and listed at its new line', async (t) => {
  const unsure = lines('/// #if NEW === PRO', 'a', '/// #endif');
  const warning = lines('/// #if NEW', '/// #warning Not finished', '/// #endif');
  const { stdout } = await expectAll(t, {
    'a.js': [BLOCK + unsure, `fresh();\n${unsure}`],
    'b.js': [warning, warning],
  });
  t.regex(stdout, /^a\.js:2:5 warning: This still reads NEW\. It cannot be simplified/m);
  t.regex(stdout, /^b\.js:1:5 warning: This still reads NEW\. Outside a block, its #error or #warning/m);
  t.regex(stdout, /Once nothing reads it, delete NEW/);
});

test("it ends with the config's lines, and the files that nothing imports any more", async (t) => {
  const root = repository(
    t,
    {
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      'src/index.js': lines(
        "import 'bundler-alias/aliased';",
        "import './pro';",
        '/// #if !NEW',
        "import '@/old';",
        "import './shared';",
        "import './aliased';",
        '/// #endif',
      ),
      'src/pro.js': lines('/// #if PRO', "import './shared';", '/// #endif'),
      'src/old.js': "import './old.css'; import './circle';",
      'src/circle.js': "import './old';",
      'brand/old.js': '',
      'src/circle.ios.js': '',
      ...Object.fromEntries(
        ['old.css', 'shared.js', 'aliased.js', 'unused.js'].map((name) => [`src/${name}`, '']),
      ),
    },
    editions({
      base: { variables: { NEW: true } },
      pro: { overlays: [{ from: 'src', to: 'brand' }], suffixes: ['.ios'] },
    }),
  );
  const line = read(root, 'variants.config.json').split('"NEW"')[0].split('\n').length;
  t.is(
    (await command(root, 'retire NEW=true')).stdout,
    lines(
      'Took NEW out of 1 file. Every variant keeps its text.\n  src/index.js\n',
      `Delete NEW from the config:\n  variants.config.json:${line}  "NEW": true\n`,
      'Nothing imports these files any more:\n  brand/old.js\n  src/circle.ios.js\n  src/circle.js\n  src/old.css\n  src/old.js',
    ),
  );
});

test('--dry-run prints the changes and writes nothing, also before a commit', async (t) => {
  const root = projectWith(t, editions({ base: { variables: { NEW: true } } }), { 'a.js': BLOCK });
  const { status, stdout } = await command(root, 'retire NEW=true --dry-run');
  t.is(status, 0);
  t.regex(stdout, /^-stale\(\);$[^]*Would take NEW out of 1 file/m);
  t.is(read(root, 'a.js'), BLOCK);
  t.regex((await command(root, 'retire NEW=true')).stderr, /^a\.js:1:1 error: .* in no git commit/);
  t.is(read(root, 'a.js'), BLOCK);
});

test('it refuses another value, an unknown name and a setting without a value', async (t) => {
  const root = repository(t, { 'a.js': BLOCK });
  for (const [setting, message] of [
    ['PRO=true', 'PRO is false in free. Give it the value true in every variant first.'],
    ['NEW=false', 'NEW is true in free, pro.'],
    ['NEWW=true', 'No variant has the variable NEWW. Did you mean NEW?'],
    ['NEW', 'as in NEW_SEARCH=true'],
  ]) {
    const { status, stderr } = await command(root, `retire ${setting}`);
    t.is(status, 2);
    t.true(stderr.includes(message), stderr);
  }
  t.is(git(root, 'status', '--porcelain'), '');
});

test("a dimension's variable can go once it has one value", async (t) => {
  const files = { 'a.js': lines("// #if api === 'v2' && brand === 'acme'", 'a', '// #endif') };
  const dimensions = (api) => ({ dimensions: { brand: { acme: {}, beta: {}, gamma: {} }, api } });
  const refused = await command(repository(t, files, dimensions({ v1: {}, v2: {} })), 'retire api=v2');
  t.regex(refused.stderr, /api is 'v1' in api=v1\. It is a dimension: remove its values other than v2 first/);

  const root = repository(t, files, dimensions({ v2: {} }));
  t.regex(
    (await command(root, 'retire api=v2')).stdout,
    /"api": \{\nIt is a dimension: move the settings of v2/,
  );
  t.is(read(root, 'a.js'), lines("// #if brand === 'acme'", 'a', '// #endif'));
});

test('one file with uncommitted work stops all, and work in other files does not', async (t) => {
  const root = repository(t, { 'a.js': BLOCK, 'edited.js': BLOCK, 'staged.js': BLOCK, 'hidden.js': BLOCK });
  git(root, 'update-index', '--assume-unchanged', 'hidden.js');
  const work = `${BLOCK}work();\n`;
  writeFiles(root, {
    'edited.js': work,
    'staged.js': work,
    'hidden.js': work,
    'new.js': work,
    'other.js': 'b',
  });
  git(root, 'add', 'staged.js');
  const { status, stderr } = await command(root, 'retire NEW=true');
  t.is(status, 1);
  t.deepEqual(stderr.match(/^\S+(?=:1:1)/gm), ['edited.js', 'hidden.js', 'new.js', 'staged.js']);
  t.is(read(root, 'a.js'), BLOCK);
});

test('a file whose directives do not match stops all', async (t) => {
  const root = repository(t, { 'a.js': BLOCK, 'b.js': '/// #if NEW\n' });
  const { status, stderr } = await command(root, 'retire NEW=true');
  t.deepEqual(
    [status, stderr],
    [1, 'b.js:1:5 error: #if is never closed. Add #endif.\nNo file was changed.\n'],
  );
  t.is(read(root, 'a.js'), BLOCK);
});

test('the proof stops a change to any variant, and passes one that lacks the flag but never reads it', async (t) => {
  const config = editions({ pro: { variables: { PRO: true, NEW: true } } });
  const root = repository(t, { 'a.js': lines('/// #ifdef NEW', 'a', '/// #endif') }, config);
  const { status, stderr } = await command(root, 'retire NEW=true');
  t.is(status, 1);
  t.regex(stderr, /^a\.js:1:1 error: Without the flag, .* \[free\]$/m);
  t.is(git(root, 'status', '--porcelain'), '');

  const gate = (condition) => lines(`/// #if ${condition}`, 'a', '/// #endif');
  await expectAll(t, { 'a.js': [gate('PRO && NEW'), gate('PRO')] }, { config });
});

const { condition, items } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom('NEW', 'NEW', 'A', 'B', 'NEW === true', 'A !== B', 'NEW === A', 'defined(NEW)'),
    tie('condition').map((inner) => `!(${inner})`),
    fc.tuple(tie('condition'), fc.constantFrom('&&', '||'), tie('condition')).map((parts) => parts.join(' ')),
    fc.tuple(tie('condition'), tie('condition'), tie('condition')).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
  ),
  block: fc
    .tuple(
      fc.array(fc.tuple(tie('condition'), tie('items')), { minLength: 1, maxLength: 3 }),
      fc.option(tie('items')),
    )
    .map(([branches, otherwise]) => [
      ...branches.flatMap(([test, body], index) => [`#${index > 0 ? 'elif' : 'if'} ${test}`, ...body]),
      ...(otherwise ? ['#else', ...otherwise] : []),
      '#endif',
    ]),
  items: fc
    .array(fc.oneof({ maxDepth: 3 }, fc.constant(['word']), tie('block')), { maxLength: 3 })
    .map((all) => all.flat()),
}));

test("over random nested conditions, no variant's text changes", async (t) => {
  const styles = fc.constantFrom('/// $\n', '  # $\r\n', '<!-- $ -->\n', '/* $ */', ' /* $ */ ');
  const files = fc.tuple(condition, items, fc.array(styles, { minLength: 1, maxLength: 2 }), fc.boolean());
  await forAll(t, files, 300, ([outer, parts, chosen, NEW]) => {
    const before = [`#if ${outer}`, ...parts, '#endif'].reduce((text, part, index) => {
      if (part === 'word') return `${text}word${index}\n`;
      const style = chosen[index % chosen.length];
      return text + (style.endsWith('\n') && !text.endsWith('\n') ? '\n' : '') + style.replace('$', part);
    }, '');
    const flag = { name: 'NEW', path: ['NEW'], value: NEW };
    const { text: after, left } = removeFlag(before, flag, createSettings({ variables: { NEW } }), 'a.js');

    t.is(after.includes('NEW'), left.length > 0, after);
    for (const [A, B] of [
      [true, true],
      [true, false],
      [false, true],
      [false, false],
    ]) {
      const wordsOf = (text) => preprocess(text, { variables: { A, B, NEW } }).match(/\S+/g);
      t.deepEqual(wordsOf(after), wordsOf(before), `${before}\nbecame\n${after}`);
    }
  });
});
