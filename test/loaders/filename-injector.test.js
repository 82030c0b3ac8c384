const test = require('ava').default;
const { build, pre } = require('../helpers/build');
const { fixture, project } = require('../helpers/project');

const root = fixture('filename-injector/paths');
const place = { name: '@PLACE@', mode: 'replace' };

for (const [title, options, expected] of [
  [
    "the default declares __filename after 'use strict'",
    {},
    { file: 'app/api/api.module.js', isStrict: true },
  ],
  ['name and [dotted]', { name: 'MODULE', template: '[dotted]' }, { module: 'app.api' }],
  [
    'other placeholders',
    { template: '[folder] [path][name] [ext] [id]' },
    { file: 'api app/api/api.module js [id]' },
  ],
  ['context', { context: 'app' }, { file: 'api/api.module.js' }],
  [
    'a function',
    { template: (resourcePath, { file }) => file.toUpperCase() },
    { file: 'APP/API/API.MODULE.JS' },
  ],
  ['replace mode with [line]', { ...place, template: '[name]:[line]' }, { place: 'api.module:4' }],
  ["escape: 'js' by default in a script", { ...place, template: "<it's>\\" }, { place: "<it's>\\" }],
  ["escape: 'html'", { ...place, template: '<b>', escape: 'html' }, { place: '&lt;b&gt;' }],
  ["escape: 'none'", { ...place, template: "a' + 'b", escape: 'none' }, { place: 'ab' }],
  [
    'multiple',
    { context: 'app', multiple: [{}, place] },
    { file: 'api/api.module.js', place: 'api/api.module.js' },
  ],
  ['exclude', { ...place, exclude: 'app/**' }, { place: '@PLACE@' }],
]) {
  test(title, async (t) =>
    t.like((await build(root, { rules: [pre('filename-injector', options)] })).exports, expected),
  );
}

test('[contenthash] comes from the content', async (t) => {
  const { exports } = await build(root, {
    rules: [pre('filename-injector', { template: '[sha1:hash:hex:6]' })],
  });
  const content = require('node:fs').readFileSync(`${root}/app/api/api.module.js`);
  t.is(exports.file, require('node:crypto').createHash('sha1').update(content).digest('hex').slice(0, 6));
});

test('inline query', async (t) => {
  const entry = 'variant-loaders/filename-injector?name=MODULE&template=[dotted]!./app/api/api.module.js';
  t.is((await build(root, { entry })).exports.module, 'app.api');
});

async function injected(t, name, source, options = {}) {
  const context = project(t, { 'index.js': `module.exports = require('./${name}')`, [name]: source });
  const only = (file) => file.endsWith(name);
  return build(context, {
    rules: [pre('filename-injector', options, only), { test: only, type: 'asset/source' }],
  });
}

const declaration = 'var __filename = "a.ts"; ';

for (const [before, after] of [
  ['', 'f(__filename)'],
  ['#!/usr/bin/env node\n\'use client\'\n// @ts-nocheck\n"use strict";\n', 'f(a, __filename)'],
  ['', "'not a directive'.concat(__filename)"],
  ['', 'function f(__filename: string) {}\nexport default { __filename }'],
]) {
  test(`declares between ${JSON.stringify([before, after])}`, async (t) => {
    t.is((await injected(t, 'a.ts', before + after)).exports, before + declaration + after);
  });
}

for (const source of [
  'export const a = 1;',
  '// mentions __filename\nb.__filename; c = { __filename: "x __filename" };',
  'const a = 1, __filename = 2; f(__filename);',
  'const { b: [__filename] } = c; f(__filename);',
  "import { a as __filename } from 'b'; f(__filename);",
  'export function __filename() {}',
]) {
  test(`leaves ${JSON.stringify(source)}`, async (t) =>
    t.is((await injected(t, 'a.ts', source)).exports, source));
}

test('an ambient declaration gives way to the real one', async (t) => {
  const { exports } = await injected(t, 'a.ts', 'declare const __filename: string;\nf(__filename);');
  t.is(exports, `${declaration}${' '.repeat(33)}\nf(__filename);`);
});

test('an ES module keeps its own __filename', async (t) => {
  const context = project(t, { 'index.js': "const __filename = 'own';\nexport const file = __filename;" });
  t.is((await build(context, { rules: [pre('filename-injector', {})] })).exports.file, 'own');
});

test('declaring in a file that is no script is an error', async (t) => {
  t.regex((await injected(t, 'a.html', '<p>__filename</p>')).errors[0], /a\.html:1:4 .*mode: 'replace'/);
});

test('in HTML, the escape follows the element', async (t) => {
  const options = { name: 'X', mode: 'replace', template: '<"' };
  const { exports } = await injected(
    t,
    'a.html',
    '<p id="X">X<script>"X"</script><style>"X"</style>XX',
    options,
  );
  t.is(
    exports,
    '<p id="&lt;&quot;">&lt;&quot;<script>"\\u003c\\u0022"</script><style>"\\3c \\22 "</style>XX',
  );
});
