const assert = require('node:assert/strict');
const test = require('ava').default;
const fc = require('fast-check');
const { VariantError } = require('variant-loaders');
const { build, pre } = require('../helpers/build');
const { command, editions, projectWith } = require('../helpers/command');
const { resolveText } = require('../helpers/directives');
const { forAll } = require('../helpers/properties');
const { buildVariant } = require('../helpers/variants');

const options = {
  variables: { PRO: false },
  lines: { debug: false },
  blocks: [{ start: 'dev:start', end: 'dev:end' }],
};
const warningsOf = (source, name, more) => resolveText(source, { ...options, ...more }, name).warnings;

for (const [source, expected, name, more] of [
  [
    '/// # if PRO\na\n/// # endif',
    /^a\.js:3:1 .*nor is a\.js:1: .*Write "\/\/\/ #if PRO" and "\/\/\/ #endif"\.$/,
  ],
  ['/// # if PRO\na', /^a\.js:1:1 .*Write "\/\/\/ #if PRO"\.$/],
  ['/// if PRO\na\n/// endif', /Write "\/\/\/ #if PRO"/],
  ['// @if PRO\na\n// @endif', /^a\.js:1:4 .*Write "\/\/ #if PRO" and "\/\/ #endif"/],
  ['<!-- # if PRO -->a<!-- # endif -->', /Write "<!-- #if PRO -->" and "<!-- #endif -->"/],
  ['#if PRO\na: 1\n#endif', /^a\.yml:1:1 .*Write "# #if PRO" and "# #endif"/, 'a.yml'],
  ['# if PRO\na: 1\n# endif', /^a\.yml:1:1 .*Write "# #if PRO"/, 'a.yml'],
  ['# #if PRO\na: 1\n#else\na: 2\n# #endif', /^a\.yml:3:1 .*Write "# #else"/, 'a.yml'],
  ['#ifndef PRO\na {}\n#endif', /Write "\/\* #ifndef PRO \*\/"/, 'a.css'],
  ['; #if PRO\na = 1\n; #endif', /Write "# #if PRO"/, 'a.ini'],
  ['<% // #if PRO %>a<% // #endif %>', /Write "<%# #if PRO %>"/, 'a.ejs'],
  ['// #if PRO\na\n// @ts-ignore #!else\nb\n// #endif', /^a\.js:3:15 .*first thing.*Write "\/\/ #else"/],
  ['// #if PRO\na\n// @ts-ignore #else\nb\n// #endif', /^a\.js:3:15 /],
  ['// #if PRO\na\n/// # elif !PRO\nb\n// #endif', /Write "\/\/\/ #elif !PRO"/],
  ['// Paid only. #!if PRO\na\n// Done. #!endif', /nor is a\.js:1: .*first thing/],
  ['/* not for release #!debug */\na', /^a\.js:1:20 .*Write "\/\* #debug \*\/"/],
  ['a(); // #debug', /stand alone/],
  ['// #debgu\na', /#debgu is not a directive\. Did you mean #debug\?/],
  ['// #define LEAN\n// #ifndef LEAN\na\n// #endif', /^a\.js:1:4 .*variables: \{ LEAN: true \}/],
  ['// #unless PRO\na\n// #endunless', /Write #if !\(PRO\)/],
  ['// #iff PRO\na\n// #endiff', /Did you mean #if\?/],
  ['a(); // dev:start\nb(); // dev:end', /Write "\/\/ dev:start" on a line of its own/],
  ['// /// #if PRO\na\n// /// #endif', /^a\.js:1:8 /],
  ['// #if PRO\na\n// #endif', /leave this style.*Write "\/\/\/ #if PRO"/, 'a.js', { comments: ['///'] }],
  ['#if BETA\na\n#endif', /Write "\/\/ #if BETA"/, 'a.js', { knownValues: { BETA: [true] } }],
  ['/// # if PRO\na\n/// # endif', /:1:1 .*Write "\/\/\/ #if PRO"/, 'node_modules/a/a.js'],
]) {
  test(`${JSON.stringify(source)} in ${name ?? 'a script'} is one warning`, (t) => {
    const warnings = warningsOf(source, name, more);
    t.is(warnings.length, 1, warnings.join('\n'));
    t.regex(warnings[0], expected);
  });
}

for (const [source, name, more] of [
  ['// Use #if PRO to gate this, and close it with #endif as usual.'],
  ['// Wrap it in #if PRO\n// and end with #endif'],
  ['/**\n * /// #if PRO\n * sync();\n * /// #endif\n */'],
  ['// /// #if PRO\n// sync();\n// /// #endif'],
  ["const text = '// #if PRO\\n// #endif', link = '/page#debug';"],
  ['// if PRO\nif (PRO) a();\n// #region PRO\n// #endregion\n// see #debug for more'],
  ['# if PRO is set, we sync\n# else\na: 1', 'a.yml'],
  ['class A {\n  #debug\n  #if = 1;\n  a() { return this.#debug\n  }\n}'],
  ['#debug\n{ color: red }\n#debug { top: 0 }', 'a.css'],
  ['// #if !PRO\nconst shader = `#ifdef GL_ES\n#else\n#endif // GL_ES\n`;\n// #endif'],
  ['const shader = `\n#ifdef PRO\ngl_FragColor = a;\n#endif\n`;'],
  ['#if PRO\n#endif // #if PRO', 'ios/App.m'],
  ['// #define UNUSED 1'],
  ['### debug\n## else', 'README.md'],
  ['// #ifdef FOG\na\n// #else\n// #endif', 'a.js', { comments: ['///'] }],
  ['//# ifdef GZIP\na(); //#endif\n//#define PRO\n`\n#if PRO\na\n#endif`', 'node_modules/a/a.js'],
]) {
  test(`${JSON.stringify(source)} is left alone`, (t) => t.deepEqual(warningsOf(source, name, more), []));
}

test('a rule, the plugin and check give the same warning', async (t) => {
  const root = projectWith(t, editions(), {
    'index.js': '// #if PRO\nvoid 0;\n// @ts-ignore #!else\nvoid 1;\n// #endif\n',
  });
  const [finding] = JSON.parse((await command(root, 'check --json')).stdout).findings;
  t.like(finding, { severity: 'warning', line: 3, variants: ['free', 'pro'] });
  for (const { warnings } of [
    await build(root, { rules: [pre('ifdef', { PRO: false })] }),
    await buildVariant(root, editions(), 'free'),
  ]) {
    t.is(warnings.length, 1);
    t.true(warnings[0].includes(`index.js:3:15  ${finding.message}`), warnings[0]);
  }
});

test('a file gets at most 20 of these warnings', (t) => {
  t.is(warningsOf('a(); /* # if PRO */ b(); /* # endif */'.repeat(50_000)).length, 20);
});

test('floods of what nearly opens a comment or a block come to an end', (t) => {
  for (const [unit, name] of [
    ['// x #if PRO ( '],
    ['#if A\n'],
    ['*'],
    ['# '],
    ['/* #if A ', 'node_modules/a.js'],
  ])
    t.deepEqual(warningsOf(`${unit.repeat(20_000)} endif #`, name), []);
});

const pick = (...choices) => fc.constantFrom(...choices);

test('however a block is written, it is dropped or there is a message', (t) => {
  const frames = [
    ...['', '//', '///', '////', '// /', '//!', '//-', '#', '##', '--', ';', ';;', '%', '-#', '// //'].map(
      (start) => [start, ''],
    ),
    ...'/* */,/** */,/*! */,/*** **/,{/* */},<!-- -->,<!--- --->,{{! }},{{!-- --}},{{-- --}},{{/* */}}'
      .split(',')
      .map((pair) => pair.split(' ')),
    ...'<%# %>,<%-- --%>,<% %>,{# #},{* *},@* *@,<#-- -->,(* *)'.split(',').map((pair) => pair.split(' ')),
  ];
  const spelling = fc.record({
    code: pick('', '  ', '\t', 'a(); '),
    frame: pick(...frames),
    gap: pick(' ', '  ', '\t', ' note ', ' @ts-ignore '),
    sign: pick('#', '#', '#!', '# ', '#! '),
    isLoud: fc.boolean(),
  });
  const write = ({ code, frame: [start, end], gap, sign, isLoud }, word, rest = '') =>
    `${code}${start}${gap}${sign}${isLoud ? word.toUpperCase() : word}${rest} ${end}`;
  const input = fc.record({
    opening: spelling,
    closing: fc.option(spelling, { freq: 2 }),
    condition: pick(' PRO', '(PRO)', " PRO === 'yes'", ' !!PRO && PRO'),
    lineEnd: pick('\n', '\r\n', '\r'),
  });
  return forAll(t, input, 3000, ({ opening, closing, condition, lineEnd }) => {
    const lines = [
      'before();',
      write(opening, 'if', condition),
      'SECRET();',
      write(closing ?? opening, 'endif'),
    ];
    try {
      const { text, warnings } = resolveText(lines.join(lineEnd), options);
      assert.ok(!text.includes('SECRET') || warnings.length > 0, lines.join('\n'));
    } catch (error) {
      if (!(error instanceof VariantError)) throw error;
    }
  });
});

test('noise gives our own error, or a text in which nothing has moved', (t) => {
  const unit = pick(
    ..."// /// /* */ <!-- --> {{! {{!-- --}} }} <%# %> {# #} {% %} -- //- # #! { } ` ' ( ) . * PRO X dev:start dev:end".split(
      ' ',
    ),
    ...'if ifdef elif else endif remove endremove error debug define'
      .split(' ')
      .flatMap((word) => [` #${word} `, word]),
    ...[' ', ' ', '\n', '\n', '\r', '\n// #if PRO\n', '\n// #endif\n', '\n// #debug\n', " === 'a'", '\ud800'],
  );
  const input = fc.tuple(fc.string({ unit, size: 'medium' }), pick('a.js', 'a.yml', 'node_modules/a/a.js'));
  return forAll(t, input, 3000, ([source, name]) => {
    try {
      const { text } = resolveText(source, { ...options, knownValues: { PRO: [false, { a: 1 }] } }, name);
      assert.equal(text.length, source.length);
      assert.equal(text.replace(/[^\r\n]/g, ' '), source.replace(/[^\r\n]/g, ' '));
    } catch (error) {
      if (!(error instanceof VariantError)) throw error;
    }
  });
});
