const vm = require('node:vm');
const test = require('ava').default;
const { Linter } = require('eslint');
const prettier = require('prettier');
const pug = require('pug');
const { VariantError } = require('variant-loaders');
const { build, pre } = require('../helpers/build');
const { command, editions, projectWith } = require('../helpers/command');
const { resolveText } = require('../helpers/directives');
const { fixture, project, readFiles } = require('../helpers/project');
const { buildVariant } = require('../helpers/variants');

const variables = { PRO: false };
const resolve = (source, options, name) => resolveText(source, { variables, ...options }, name);

for (const form of [
  '// / #',
  '/* ! # */',
  '//- #',
  '-- #',
  '-# #',
  '{{!-- # --}}',
  '{{! # }}',
  '{{~!-- # --~}}',
  '<%# # %>',
  '<%# # -%>',
  '<%-- # --%>',
  '{# # #}',
  '{#- # -#}',
  '{% # # %}',
  '{% comment %} # {% endcomment %}',
]) {
  const comment = (body) => form.replace(/(.*) #(?= |$)/, `$1 #${body}`);
  test(`${comment('if PRO')} is a directive`, (t) => {
    const source = `a\n${comment('if PRO')}\nSECRET\n  ${comment('else')}\nb\n${comment('endif')}\nc`;
    const { words, warnings } = resolve(source);
    t.deepEqual([words, warnings], ['a b c', []]);
  });
}

test('a rule, the plugin and the command all read these styles', async (t) => {
  const gated = (start, end = '') => `kept\n${start} #if PRO ${end}\nSECRET\n${start} #endif ${end}\n`;
  const pages = {
    'a.txt': gated('// /'),
    'a.pug': gated('//-'),
    'a.hbs': gated('{{!--', '--}}'),
    'a.ejs': gated('<%#', '%>'),
    'a.sql': gated('--'),
  };
  const names = Object.keys(pages);
  const index = `module.exports = [${names.map((name) => `require('./${name}')`)}];`;
  const root = projectWith(t, editions(), { ...pages, 'index.js': index });
  const asText = { test: /a\.\w+$/, type: 'asset/source' };
  const kept = names.map(() => 'kept');
  const trimmed = (texts) => texts.map((text) => text.trim());

  for (const { exports, warnings } of [
    await build(root, { rules: [asText, pre('ifdef', variables)] }),
    await buildVariant(root, editions(), 'free', { rules: [asText] }),
  ])
    t.deepEqual([trimmed(exports), warnings], [kept, []]);
  t.like(await command(root, 'export --strict --variant free --out ../out'), { status: 0, stderr: '' });
  const exported = readFiles(`${root}/../out`);
  t.deepEqual(trimmed(names.map((name) => exported[name])), kept);
});

test("a template's directives add no space between two words", (t) => {
  t.is(resolve('a{{!-- #if PRO --}}b{{!-- #endif --}}c').words, 'a{{!-- --}}c');
  t.is(resolve('a<%# #if !PRO %>b<%# #endif %>c').words, 'a<%# %>b<%# %>c');
});

test('Pug renders what is left', (t) => {
  const { text } = resolve('ul\n  li a\n  //- #if PRO\n  li SECRET\n  //- #else\n  li b\n  //- #endif\n');
  t.is(pug.render(text), '<ul><li>a</li><li>b</li></ul>');
  t.is(pug.render(resolve('ul\n\tli a\n\t//- #if PRO\n\tli b\n\t//- #endif').text), '<ul><li>a</li></ul>');
});

test('comments takes the styles of templates', (t) => {
  t.is(resolve('{{! #if PRO }}a{{! #endif }}', { comments: ['{{!--'] }).words, '');
  t.is(resolve('-- #if PRO\na\n-- #endif', { comments: ['sql'] }).words, '');
});

const options = {
  blocks: [{ start: 'develblock:start', end: 'develblock:end' }],
  lines: { debug: false },
  uncomment: '/// #code ',
};
const fixWith = (rules) => (source) =>
  new Linter().verifyAndFix(source, {
    rules,
    languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } },
  }).output;
const tools = {
  "ESLint's spaced-comment": fixWith({ 'spaced-comment': [2, 'always', { block: { balanced: true } }] }),
  "ESLint's spaced-comment: never": fixWith({ 'spaced-comment': [2, 'never'] }),
  "ESLint's capitalized-comments": fixWith({ 'capitalized-comments': 2 }),
  Prettier: (source, filepath) => prettier.format(source, { filepath }),
};
const sources = readFiles(fixture('ifdef/formatted'));

for (const [tool, rewrite] of Object.entries(tools)) {
  test(`directives hold after ${tool}`, async (t) => {
    for (const name of Object.keys(sources).filter((name) => tool === 'Prettier' || /\.jsx?$/.test(name))) {
      const rewritten = await rewrite(sources[name], name);
      const { text, warnings } = resolve(rewritten, options, name);
      t.deepEqual([/SECRET/.test(text), warnings], [false, []], rewritten);
      if (name !== 'script.js') {
        t.regex(text, /kept/);
        continue;
      }
      t.not(rewritten, sources[name]);
      const module = {};
      vm.compileFunction(text, ['module'])(module);
      t.deepEqual(module.exports, ['free', 'inline', 'plan', 'uncommented']);
    }
  });
}

test('a directive that ESLint merges with the comment above it is reported', (t) => {
  const merged = fixWith({ 'multiline-comment-style': 2 })('// Paid\n// #if PRO\na();\n// Done\n// #endif\n');
  t.regex(resolve(merged).warnings.join(), /^a\.js:3:4 {2}This is not a directive, nor is a\.js:8/);
});

test("ifdef-loader's switches follow ESLint too", (t) => {
  const source = '// / #if PRO\na\n// / #else\n// / #code b\n// / #endif';
  const older = { PRO: false, 'ifdef-triple-slash': true, 'ifdef-uncomment-prefix': '/// #code ' };
  t.is(resolveText(source, older).words, 'b');
});

for (const source of [
  'class A {\n  // #remove deletes a node\n  #remove(node) {}\n}',
  '/** #remove(node): see above */',
  '// #if you change this, tell us\n// #else branches come last',
  'class A {\n  // #debug prints the state\n  #debug() {}\n}',
  '{{!#if user}}\n{#if PRO}{/if}\n{{#if PRO}}{{/if}}',
  '// Start the server',
  'const shader = `\n/*\n#if AREA_LIGHTS > 0\n  shade();\n#endif\n*/\n`;',
  '/*#ifdef NO_POINTERS\n  table = 0;\n#else\n  table = 1;\n#endif*/',
]) {
  test(`${JSON.stringify(source)} is prose`, (t) => {
    const { text, warnings } = resolve(source, { ...options, blocks: [{ start: 'start', end: 'end' }] });
    t.deepEqual([text, warnings], [source, []]);
  });
}

test('a comment on a private #error is prose inside a block too', (t) => {
  t.regex(resolve('// #if !PRO\n// #error holds the failure\n#error = null;\n// #endif').words, /= null;$/);
});

test('what is taken for prose cannot hide a block', (t) => {
  t.throws(() => resolve('// #remove before release\na\n// #endremove'), { message: /#endremove without/ });
  t.throws(() => resolve('// #if paid and happy\na\n// #endif'), { message: /#endif without/ });
  t.throws(() => resolve('/*\n#if PRO\na\n#endif\n*/'), { instanceOf: VariantError });
});

test('a one-line directive after code drops nothing, and says so', (t) => {
  const { words, warnings } = resolve('a(); /* #debug */\nb();', options);
  t.is(words, 'a(); /* #debug */ b();');
  t.regex(warnings.join(), /^a\.js:1:9 .*Write "\/\* #debug \*\/" on a line of its own/);
});

test('a one-line directive before code is an error', (t) => {
  t.throws(() => resolve('/* #debug */ b();\nc();', options), {
    instanceOf: VariantError,
    message: /^a\.js:1:4 .*alone on the line above/,
  });
});

test('a one-line directive drops all of a comment beneath it', (t) => {
  t.is(resolve('// #debug\n/* one\n   two */\na();', options).words, 'a();');
  t.is(resolve('<p>\n{/* #debug */}\n<b />\n</p>', options).words, '<p> { } </p>');
});

test('a one-line directive that misses its code is a warning', (t) => {
  for (const between of ['', '// eslint-disable-next-line no-console'])
    t.regex(resolve(`// #debug\n${between}\nlog();`, options).warnings.join(), /drops only the next line/);
});

const PORTED = `exports.checks = [];
//#ifdef INFLATE_STRICT
exports.checks.push('strict');
//#else
//#error not ported
//#endif
//#if MIN_MATCH != 3
exports.checks.push('match');
/// #if PRO
exports.checks.push('SECRET');
/// #endif
//#endif
//# endif
//#endif /* stray */
exports.text = '/* #if';
`;

test("a dependency's blocks that name none of our variables are left alone", async (t) => {
  const root = project(t, {
    'index.js': "module.exports = require('zip');",
    'node_modules/zip/index.js': PORTED,
  });
  for (const { exports, warnings } of [
    await build(root, { rules: [{ loader: 'ifdef-loader', options: variables }] }),
    await buildVariant(root, editions({ include: ['index.js', 'node_modules/zip'] }), 'free'),
  ])
    t.deepEqual([exports.checks, warnings], [['strict', 'match'], []]);
});
