// ifdef by rule, listed so that another package's loader runs first.
const test = require('ava').default;
const { VueLoaderPlugin } = require('vue-loader');
const { build, use } = require('../helpers/build');
const { GATED, project } = require('../helpers/project');

const ifdef = (PRO = false) => use('ifdef', { PRO });
const gated = (live, dead) => `${live}\n/// #if PRO\n${dead}\n/// #endif\n`;
const buildWith = (t, files, loaders, config) =>
  build(project(t, files), { entry: `./${Object.keys(files)[0]}`, rules: [{ use: loaders }], ...config });
const ORDER = /index\.\w+:2:5 {2}(\S+) runs before ifdef.*list ifdef after \1/;

for (const host of ['webpack5', 'webpack4', 'rspack']) {
  test(`${host}: a loader that strips comments first is an error that names the order`, async (t) => {
    const { errors } = await buildWith(t, { 'index.js': GATED }, [ifdef(), 'esbuild-loader'], { host });
    t.is(ORDER.exec(errors[0])?.[1], 'esbuild-loader', errors[0]);
  });
}

test('a block with no word of its own is noticed too', async (t) => {
  const files = { 'index.js': gated('exports.paid = false;', 'exports.paid = true;') };
  t.regex((await buildWith(t, files, [ifdef(), 'esbuild-loader'])).errors[0], ORDER);
});

test('so is one in Sass', async (t) => {
  const files = { 'index.scss': gated('a { top: 0 }', '.paid { top: 0 }') };
  const rules = [{ type: 'asset/source', use: [ifdef(), 'sass-loader'] }];
  t.regex((await buildWith(t, files, [], { rules })).errors[0], ORDER);
});

for (const [title, files, loaders, expected = 'free'] of [
  ['keeps the directives', { 'index.js': GATED }, [ifdef(), 'babel-loader']],
  ['has nothing to drop', { 'index.js': GATED }, [ifdef(true), 'esbuild-loader'], 'SECRET'],
  ['comes after another ifdef', { 'index.js': GATED }, [ifdef(), 'esbuild-loader', ifdef()]],
  [
    'dropped the block itself',
    { 'index.js': GATED.replaceAll('/// #', '// #!') },
    [ifdef(), { loader: 'webpack-preprocessor-loader', options: { params: { PRO: false } } }],
  ],
]) {
  test(`no alarm when the earlier loader ${title}`, async (t) => {
    const { exports, warnings } = await buildWith(t, files, loaders);
    t.deepEqual([exports, warnings], [expected, []]);
  });
}

test('a block of types leaves no code, and is taken out of the map', async (t) => {
  const files = { 'index.ts': gated("module.exports = 'free';", 'interface SECRET { value: string }') };
  const built = await buildWith(t, files, [ifdef(), 'esbuild-loader'], { devtool: 'source-map' });
  t.is(built.exports, 'free');
  t.notRegex(built.files['main.js.map'], /SECRET/);
});

test("no alarm for vue-loader's blocks, each of which holds a part of the file", async (t) => {
  const root = project(t, {
    'index.js': "export { default } from './App.vue';",
    'App.vue': `<script>\n${gated("let plan = 'free';", "plan = 'SECRET';")}export default { data: () => ({ plan }) };
      </script>\n<template><p>{{ plan }}</p></template>
      <style>\np { top: 0 }\n/* #if PRO */\np { content: 'SECRET' }\n/* #endif */\n</style>`,
  });
  const { errors, warnings, files } = await build(root, {
    target: 'web',
    externals: { vue: 'commonjs vue' },
    plugins: [new VueLoaderPlugin()],
    rules: [
      { test: /\.vue$/, loader: 'vue-loader' },
      { test: /\.js$/, use: [ifdef()] },
      { test: /\.css$/, use: ['css-loader', ifdef()] },
    ],
  });
  t.deepEqual([errors, warnings], [[], []]);
  t.notRegex(files['main.js'], /SECRET/);
});
