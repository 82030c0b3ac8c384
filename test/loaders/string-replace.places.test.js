const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const test = require('ava').default;
const fc = require('fast-check');
const { replaceStrings } = require('variant-loaders');
const { findKeys } = require('../../dist/loaders/string-replace/findKeys');
const { build, pre, use } = require('../helpers/build');
const { packageRoot, project } = require('../helpers/project');
const { forAll } = require('../helpers/properties');

// `KEY` is to be replaced, and `KEPT` stands for a `KEY` that is not.
for (const [file, marked] of [
  [
    'a.js',
    "f('api.KEY/v1', 'Hi\\nKEY', '欢迎KEY光临', 'Sorry, KEY: offline', 'KEY=1', '\\u00a0KEY', 'a%20KEY')",
  ],
  ['a.js', "f('$KEY', 'éKEPT', 'KEPTé', 'KEPT_2', '\\\\nKEPT', /\\bKEY\\b/, $KEPT, 欢迎KEPT)"],
  ['a.js', '`api.KEY ${a.KEPT} KEY: ${`, KEY: ${KEY}`}` // const KEY = a.KEY'],
  [
    'a.js',
    'f((KEPT) => 1, function ({ a: KEPT = KEY, [KEY]: b }, ...KEPT) {}, { KEPT() {}, get KEPT() {} })',
  ],
  ['a.js', 'KEPT: for (KEPT of KEY) { try { a[KEY] = KEY; } catch (KEPT) { break KEPT; } }'],
  ['a.js', 'export { KEPT }; a ? KEY : 1; switch (a) { case 1, KEY: }'],
  ['a.ts', 'enum A { KEPT = KEY } interface B { KEPT(KEPT: C): typeof KEPT } class D { KEPT; e = KEY }'],
  ['a.jsx', "<a KEPT='api.KEY' b={c.KEPT}>It's api.KEY, KEY: {KEY}</a>"],
  ['a.json', '{ "url": "api.KEY", "KEY": "Sorry, KEY: 1" }'],
  ['a.html', '<a href="//api.KEY?KEY=1" KEPT="a">Sorry, KEY: 欢迎KEY</a><script>a.KEPT = "a.KEY"</script>'],
  ['a.html', '<p>{{ a.KEPT }} <%= a.KEPT %> a.KEY</p>'],
  ['a.vue', '<template><p :a="b.KEPT" c="b.KEY" v-for="d of e.KEPT">{{ b.KEPT }} b.KEY</p></template>'],
  [
    'a.vue',
    '<template><p v-pre><p>{{ a.KEY }}</p>{{ a.KEY }}</p>{{ a.KEPT }}</template><i18n>{"a": "b.KEY"}</i18n>',
  ],
  ['a.svelte', '<p a={b.KEPT} c="b.KEY">{#each b.KEPT as d}b.KEY{/each}</p>'],
  ['a.scss', '$KEPT: "api.KEY"; a { b: theme.KEPT url(//api.KEY/a) "#{theme.KEPT}" }'],
  [
    'app.html',
    '@if (a.KEPT) { a.KEY {{ a.KEPT }} } @let b = a.KEPT;\n<p [c]="a.KEPT" d="a.KEY {{ a.KEPT }}">',
  ],
  ['a.md', 'Sorry, KEY: see api.KEY'],
  ['a.yaml', 'url: https://api.KEY/v1'],
  ['a.pug', "a(href='api.KEY')= b.KEPT\np 欢迎KEY"],
  [undefined, "f('api.KEY', a.KEPT)"],
  [undefined, '<p>api.KEY</p>'],
]) {
  test(`a key counts by the rules of its place in ${file ?? 'unnamed text'}: ${marked}`, (t) => {
    const source = marked.replaceAll('KEPT', 'KEY');
    const expected = marked.replaceAll('KEY', 'v').replaceAll('KEPT', 'KEY');
    t.is(replaceStrings(source, { values: { KEY: 'v' } }, file), expected);
    t.is(findKeys(file ?? '', source, ['KEY']).length, marked.split('KEY').length - 1);
  });
}

test('a shorthand property keeps its name', (t) => {
  t.is(replaceStrings('f({ KEY })', { values: { KEY: 1 } }, 'a.js'), 'f({ KEY: 1 })');
});

for (const [form, after] of [
  ['parses', ''],
  ['does not parse', ' |> %'],
]) {
  test(`a key with an operator leaves a longer operand, in a script that ${form}`, (t) => {
    const longer = "typeof window.document, typeof window?.a, typeof window['a'], typeof window()";
    const values = { 'typeof window': '"object"' };
    t.is(
      replaceStrings(`f(${longer}, typeof window)${after}`, { values }, 'a.js'),
      `f(${longer}, "object")${after}`,
    );
  });
}

test('a key may be any run of code', (t) => {
  const values = { 'console.log(': 'noop(', debugger: '', "'dev'": "'prod'" };
  t.is(replaceStrings("console.log('dev'); debugger;", { values }, 'a.js'), "noop('prod'); ;");
});

test('a key in an obvious place gives without a parser what it gives with one', (t) => {
  const parts = [
    ...'\'"`<>(){}=:,;.\\ \n',
    'KEY',
    'KEY',
    ' KEY',
    ' to ',
    ' let ',
    ' as ',
    'a',
    '<p>',
    '</p>',
    '<p a=',
  ];
  const source = fc.array(fc.constantFrom(...parts), { maxLength: 7 }).map((items) => items.join(''));
  const file = fc.constantFrom('a.js', 'a.tsx', 'a.html', 'a.vue', 'a.svelte', 'a.css', 'a.pug');
  return forAll(t, fc.tuple(file, source), 3000, ([file, source]) => {
    const parsed = findKeys(file, source, ['KEY']).reduceRight(
      (text, { start, end, place }) => `${text.slice(0, start)}${place.prefix ?? ''}v${text.slice(end)}`,
      source,
    );
    assert.equal(replaceStrings(source, { values: { KEY: 'v' } }, file), parsed);
  });
});

test('no parser is loaded for a file without a key, or for a plain value in an obvious place', (t) => {
  const loadsParser = (source) => {
    const program = `require('variant-loaders').replaceStrings(${JSON.stringify(source)}, { values: { KEY: 'A b' } }, 'a.js');
      console.log(Object.keys(require.cache).some((file) => /acorn|babel|htmlparser2/.test(file)));`;
    return JSON.parse(execFileSync(process.execPath, ['-e', program], { cwd: packageRoot }));
  };
  t.deepEqual(['KEYS', "f('KEY/a', `Welcome to KEY.`, <b>KEY</b>)", "'a.KEY.b'"].map(loadsParser), [
    false,
    false,
    true,
  ]);
});

test('values warns where its value is read as syntax, and only there', async (t) => {
  const disturbed = [
    ['js', "'KEY'", 'C:\\new'],
    ['js', "'KEY'", "O'Reilly"],
    ['js', '`KEY`', '${1+1}'],
    ['js', '/* KEY */', '*/'],
    ['jsx', '<p>KEY</p>', '{1}'],
    ['json', '"KEY"', 'a "b"'],
    ['html', '<p>KEY</p>', 'R&D <Labs>'],
    ['html', '<p title="KEY">', '"'],
    ['html', '<p title=KEY>', 'a b'],
    ['html', '<script>"KEY"</script>', '</script>'],
    ['svg', '<text>KEY</text>', 'R&D'],
    ['vue', '<template>KEY</template>', '{{ 1 }}'],
    ['css', "a { content: 'KEY' }", "O'Reilly"],
  ];
  const undisturbed = [
    ['js', 'f(KEY)', '"a\\n"'],
    ['js', '"KEY"', "O'Reilly <Labs> ${1}"],
    ['js', "'KEY'", "O\\'Reilly"],
    ['js', '`KEY`', 'a\n"b"'],
    ['js', '// KEY', '"a"'],
    ['html', '<p>KEY</p>', 'O\'Reilly "R&D" &copy; 1 < 2'],
    ['html', '<head>KEY</head>', '<script src="a.js"></script>'],
    ['svg', '<text>KEY</text>', 'R&amp;D'],
    ['css', 'a { font-family: KEY }', '"A B", serif'],
  ];
  const cases = [...disturbed, ...undisturbed].map(([extension, source, value], index) => ({
    name: `${index}.${extension}`,
    source,
    value,
  }));
  const root = project(t, Object.fromEntries(cases.map(({ name, source }) => [name, source])));
  const { warnings } = await build(root, {
    entry: cases.map(({ name }) => `./${name}`),
    rules: cases.map(({ name, value }) => ({
      test: (file) => file.split(/[\\/]/).at(-1) === name,
      type: 'asset/source',
      use: [use('string-replace', { values: { KEY: value } })],
    })),
  });
  const warned = warnings.map(
    (warning) => /^(\d+)\.\w+:1:\d+ {2}KEY stands in .* to the option text/m.exec(warning)[1],
  );
  t.deepEqual(
    warned.map(Number).sort((a, b) => a - b),
    [...disturbed.keys()],
  );
});

test('text is refused in the script that another loader made of a file', async (t) => {
  const root = project(t, {
    'index.js': "module.exports = require('./a.html').default",
    'a.html': '<p>KEY</p>',
  });
  const buildWith = (KEY) =>
    build(root, {
      rules: [{ test: /\.html$/, use: [use('string-replace', { text: { KEY } }), 'html-loader'] }],
    });
  t.is((await buildWith('Acme')).exports, '<p>Acme</p>');
  t.regex((await buildWith('<Labs>')).errors[0], /another loader made.*enforce: 'pre'/);
});

const LATER = {
  multiple: [
    { search: /REV(\d)/g, replace: async (_, digit) => `r4${digit}` },
    { search: 'r43', replace: () => ({ then: (resolve) => resolve('last') }), strict: true },
    { text: { NAME: "'" } },
  ],
};

for (const host of ['webpack5', 'webpack4', 'rspack']) {
  test(`replace may be async, and later rules wait for it, on ${host}`, async (t) => {
    const root = project(t, { 'index.js': "module.exports = 'REV2 REV3 NAME'" });
    t.is((await build(root, { host, rules: [pre('string-replace', LATER)] })).exports, "r42 last '");
  });
}

test('an async replace that rejects fails the build', async (t) => {
  const options = { search: 'REV', replace: () => Promise.reject(new Error('No git here')) };
  const { errors } = await build(project(t, { 'index.js': 'REV' }), {
    rules: [pre('string-replace', options)],
  });
  t.regex(errors[0], /No git here/);
});

test('replaceStrings says that it cannot wait', (t) => {
  t.throws(() => replaceStrings('REV2', LATER, 'a.js'), { message: /^a\.js {2}replace returned a promise/ });
});
