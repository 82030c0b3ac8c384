const path = require('node:path');
const test = require('ava').default;
const { build, pre } = require('../helpers/build');
const { fixture, project } = require('../helpers/project');

const root = fixture('file-replace/config');
const buildWith = (options, config) =>
  build(root, { rules: [pre('file-replace', options, /src.(config|empty)\.js$/)], ...config });
const pro = 'src/config.pro.js';

for (const [title, options, expected] of [
  ['a path from the context', { replacement: pro }, 'pro'],
  ['an absolute path', { replacement: path.join(root, pro) }, 'pro'],
  ['a template', { replacement: '[path][name].pro.[ext]' }, 'pro'],
  ['the first of a list that exists', { replacement: ['nope.js', pro, 'brand/config.js'] }, 'pro'],
  ['a function', { replacement: (file, { context }) => path.join(context, 'config.pro.js') }, 'pro'],
  ['a function that skips', { replacement: () => undefined, condition: 'always' }, 'default'],
  ['a missing replacement is skipped by default', { replacement: 'nope.js' }, 'default'],
  ["imports start at the original's folder", { replacement: 'brand/config.js' }, 'src'],
  ['always', { replacement: pro, condition: 'always' }, 'pro'],
  ['true', { replacement: pro, condition: true }, 'pro'],
  ['never', { replacement: pro, condition: 'never' }, 'default'],
  ['false', { replacement: pro, condition: false }, 'default'],
  [
    'if-source-is-empty keeps a file with content',
    { replacement: pro, condition: 'if-source-is-empty' },
    'default',
  ],
  ['async: false', { replacement: pro, async: false }, 'pro'],
  ['exclude', { replacement: pro, exclude: 'src' }, 'default'],
]) {
  test(title, async (t) => t.is((await buildWith(options)).exports, expected));
}

test('if-source-is-empty replaces an empty file', async (t) => {
  const { exports } = await buildWith(
    { replacement: pro, condition: 'if-source-is-empty' },
    { entry: './src/empty.js' },
  );
  t.is(exports, 'pro');
});

for (const [options, message] of [
  [
    { replacement: 'nope.js', condition: 'always' },
    /src\/config\.js {2}The replacement nope\.js does not exist/,
  ],
  [{ replacement: 'brand' }, /brand is a folder/],
  [{ replacement: async () => pro }, /must return a path/],
]) {
  test(`fails with ${message}`, async (t) => t.regex((await buildWith(options)).errors[0], message));
}

test('a mistyped placeholder is a warning', async (t) => {
  const { warnings } = await buildWith({ replacement: '[path][nmae].pro.[ext]' });
  t.regex(warnings[0], /Did you mean \[name\]\?/);
});

test("progress logs through the bundler's logger", async (t) => {
  const log = async (progress) =>
    (await buildWith({ replacement: pro, progress })).stats.toString({ all: false, logging: 'info' });
  t.regex(await log(true), /src\/config\.js is replaced by src\/config\.pro\.js/);
  t.is(await log(false), '');
});

test('inline query', async (t) => {
  const query = `replacement[]=nope.js&replacement[]=${pro}&condition=true&-async`;
  const { exports } = await build(root, { entry: `variant-loaders/file-replace?${query}!./src/config.js` });
  t.is(exports, 'pro');
});

test('binary files are swapped byte for byte', async (t) => {
  const replacement = Buffer.from([0x89, 0xff, 0, 0xfe, 13, 10]);
  const context = project(t, {
    'index.js': "require('./a.png')",
    'a.png': Buffer.from([1]),
    'b.png': replacement,
  });
  const { bytes } = await build(context, {
    devtool: 'source-map',
    output: { assetModuleFilename: '[name][ext]' },
    rules: [pre('file-replace', { replacement: 'b.png' }, /png$/), { test: /png$/, type: 'asset/resource' }],
  });
  t.deepEqual(bytes['a.png'], replacement);
});

test('of two rules, the one that runs last wins', async (t) => {
  const rule = (replacement) => pre('file-replace', { replacement }, /config\.js$/);
  const { exports } = await build(root, { rules: [rule(pro), pre('ifdef', {}), rule('brand/config.js')] });
  t.is(exports, 'pro');
});
