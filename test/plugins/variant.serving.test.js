const crypto = require('node:crypto');
const path = require('node:path');
const test = require('ava').default;
const CopyPlugin = require('copy-webpack-plugin');
const HtmlPlugin = require('html-webpack-plugin');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { VariantPlugin } = require('variant-loaders');
const { build, pre, watch } = require('../helpers/build');
const { GATED, project, readFiles, writeFiles } = require('../helpers/project');
const { block, cssBlock, htmlBlock, unknownLoader } = require('../helpers/unknownTools');
const { buildVariant, extractedStyles } = require('../helpers/variants');

const configOf = (free) => ({
  variants: { free: { variables: { PRO: false }, ...free }, pro: { variables: { PRO: true } } },
});
const brand = { overlays: [{ from: 'src', to: 'brand' }] };
const diskCache = (root) => ({ type: 'filesystem', cacheDirectory: path.join(root, '../cache') });
const squeezed = (css) => css.replace(/\s/g, '');
const styles = (test, ...loaders) => ({
  plugins: [new MiniCssExtractPlugin()],
  rules: [{ test, use: [MiniCssExtractPlugin.loader, ...loaders] }],
});

/** Builds pro, free and pro again on one disk cache. Gives the files of the last two. */
async function inTurn(t, files, free, config) {
  const root = project(t, files);
  const results = [];
  for (const variant of ['pro', 'free', 'pro']) {
    const result = await buildVariant(root, configOf(free), variant, { cache: diskCache(root), ...config() });
    t.deepEqual([result.errors, result.warnings], [[], []], variant);
    results.push(result.files);
  }
  t.deepEqual(results[2], results[0]);
  return { pro: results[0], free: results[1] };
}

for (const importLoaders of [0, 1, 5]) {
  test(`an imported stylesheet is the variant's with importLoaders: ${importLoaders}`, async (t) => {
    const files = {
      'index.js': "import './a.css'",
      'a.css': "@import './b.css';",
      'b.css': `a{b:KEY}\n${cssBlock('.SECRET{}')}`,
    };
    const config = () => styles(/css$/, { loader: 'css-loader', options: { importLoaders } });
    const { free } = await inTurn(t, files, { strings: { KEY: 'KEY-once' } }, config);
    t.is(squeezed(free['main.css']), 'a{b:KEY-once}');
  });
}

const lessFiles = {
  'index.js': "import './src/a.less'; import './src/a.js';",
  'src/a.js': '',
  'brand/a.js': '',
  'src/a.less': "@import 'colours'; @import './parts/b.less'; @import 'own'; a { color: @colour }",
  'src/own.less': '',
  'brand/own.less': "@import 'only-brand';",
  'brand/only-brand.less': 'i { j: k }',
  'src/colours.less': '@colour: red;',
  'brand/colours.less': "@import 'colours'; base { color: @base } @base: white; @colour: blue;",
  'src/parts/b.less': `b { c: KEY }\n${block('.SECRET { c: d }', '// ')}`,
};

test("Less gets the variant's partials, and an overlay's may import the one beneath", async (t) => {
  const free = { ...brand, strings: { KEY: 'value' } };
  const result = await inTurn(t, lessFiles, free, () => styles(/less$/, 'css-loader', 'less-loader'));
  t.is(squeezed(result.free['main.css']), 'base{color:white;}b{c:value;}i{j:k;}a{color:blue;}');
  t.regex(result.pro['main.css'], /SECRET[^]*red/);
});

test('in watch mode Less takes up a new overlay file', async (t) => {
  const root = project(t, { ...lessFiles, 'brand/colours.less': '@colour: blue;' });
  const { plugins, rules } = styles(/less$/, 'css-loader', 'less-loader');
  plugins.push(new VariantPlugin({ config: configOf(brand), variant: 'free' }));
  const { until } = watch(t, root, { plugins, rules, cache: true });
  await until();
  writeFiles(root, { 'brand/parts/b.less': 'fresh { a: b }' });
  t.deepEqual((await until(({ files }) => files['main.css'].includes('fresh'))).errors, []);
});

test("Stylus gets the variant's partials", async (t) => {
  const root = project(t, {
    'index.js': "import './a.styl'",
    'a.styl': "@import 'b'",
    'b.styl': `a\n  b c\n${block('.SECRET\n  b c', '// ')}`,
  });
  const { errors, files } = await buildVariant(
    root,
    configOf(),
    'free',
    styles(/styl$/, 'css-loader', 'stylus-loader'),
  );
  t.deepEqual([errors, squeezed(files['main.css'])], [[], 'a{b:c;}']);
});

test('a swapped stylesheet is swapped for scripts and for Sass alike', async (t) => {
  const files = {
    'index.js': "import './theme.scss'; import './a.scss';",
    'a.scss': "@use 'theme';",
    'theme.scss': 'base { a: b }',
    'dark.scss': 'dark { a: b }',
  };
  const { free } = await inTurn(
    t,
    files,
    { swaps: [{ file: 'theme.scss', to: './dark.scss' }] },
    extractedStyles,
  );
  t.is(squeezed(free['main.css']), 'dark{a:b;}dark{a:b;}');
});

const publicFiles = {
  'index.js': '',
  'src/sw.js': `f('KEY');\n${block("f('SECRET');")}`,
  'src/logo.svg': '<svg id="base"/>',
  'src/same.txt': 'same',
  'src/terms.txt': 'base terms',
  'terms.txt': 'own terms',
  'brand/logo.svg': '<svg id="brand"/>',
  'brand/extra/only.txt': 'only',
};
const copying = () => ({ plugins: [new CopyPlugin({ patterns: ['src'] })] });

test("copy-webpack-plugin copies the variant's files", async (t) => {
  const settings = {
    ...brand,
    strings: { KEY: 'KEY-once' },
    files: { 'src/terms.txt': 'terms.txt' },
    forbid: { files: ['src/logo.svg'] },
  };
  const { free, pro } = await inTurn(t, publicFiles, settings, copying);
  t.deepEqual(
    [free['sw.js'].trim(), free['logo.svg'], free['terms.txt'], free['same.txt'], free['extra/only.txt']],
    ["f('KEY-once');", '<svg id="brand"/>', 'own terms', 'same', 'only'],
  );
  t.deepEqual([pro['logo.svg'], pro['extra/only.txt']], ['<svg id="base"/>', undefined]);
});

test('in watch mode a copied file follows its overlay', async (t) => {
  const root = project(t, publicFiles);
  const plugins = [...copying().plugins, new VariantPlugin({ config: configOf(brand), variant: 'free' })];
  const { until } = watch(t, root, { plugins, cache: true });
  await until();
  writeFiles(root, { 'brand/logo.svg': 'edited' });
  await until(({ files }) => files['logo.svg'] === 'edited');
  writeFiles(root, { 'brand/same.txt': 'covered' });
  await until(({ files }) => files['same.txt'] === 'covered');
  writeFiles(root, { 'brand/logo.svg': null });
  t.deepEqual((await until(({ files }) => files['logo.svg'] === '<svg id="base"/>')).errors, []);
});

test('a mistake in a copied file is told once, and nothing is written', async (t) => {
  const root = project(t, { 'index.js': '', 'src/sw.js': '/// #if PRP\n/// #endif' });
  const { errors, files } = await buildVariant(root, configOf(), 'free', copying());
  t.regex(errors.join(), /src\/sw\.js:1:9 {2}PRP is not defined/);
  t.deepEqual([errors.length, Object.keys(files).filter((name) => name !== 'main.js')], [1, []]);
});

test('a loader that reads through this.fs gets the variant, also of its own file', async (t) => {
  const files = {
    'index.js': `module.exports = [INLINE('src/a.txt'), INLINE('src/b.txt'), 'KEY'];\n${block("f('SECRET')")}`,
    'src/a.txt': 'base',
    'brand/a.txt': 'brand',
    'src/b.txt': `KEY\n${block('SECRET')}`,
  };
  const rules = [{ test: /index\.js$/, use: [unknownLoader({ through: 'this.fs', again: true })] }];
  const { free } = await inTurn(t, files, { ...brand, strings: { KEY: 'KEY-once' } }, () => ({ rules }));
  t.regex(free['main.js'], /\["brand", "KEY-once[ \\n]*", 'KEY-once'\]/);
  t.notRegex(free['main.js'], /SECRET/);
});

test("html-loader's template, partial images and html-webpack-plugin's page are the variant's", async (t) => {
  const files = {
    'index.js': '',
    'src/a.html': `<img src="logo.svg">${htmlBlock('SECRET')}`,
    'src/logo.svg': 'base',
    'brand/logo.svg': 'brand',
  };
  const config = () => ({
    plugins: [new HtmlPlugin({ template: 'src/a.html' })],
    output: { publicPath: '', assetModuleFilename: '[name][ext]' },
    rules: [{ test: /html$/, use: 'html-loader' }],
  });
  const { free } = await inTurn(t, files, brand, config);
  t.is(free['logo.svg'], 'brand');
  t.notRegex(free['index.html'], /SECRET/);
});

test('two variants in one multi-config build do not see each other', async (t) => {
  const root = project(t, { ...publicFiles, 'index.js': GATED });
  const configs = ['pro', 'free'].map((variant) => ({
    context: root,
    mode: 'none',
    entry: './index.js',
    output: { path: path.join(root, 'dist', variant) },
    plugins: [...copying().plugins, new VariantPlugin({ config: configOf(brand), variant })],
  }));
  const stats = await new Promise((resolve, reject) =>
    require('webpack')(configs, (error, result) => (error ? reject(error) : resolve(result))),
  );
  t.false(stats.hasErrors() || stats.hasWarnings(), stats.toString('errors-warnings'));
  const written = Object.entries(readFiles(path.join(root, 'dist')));
  const holding = (text) => written.flatMap(([name, content]) => (content.includes(text) ? name : []));
  t.deepEqual([holding('SECRET'), holding('brand')], [['pro/main.js', 'pro/sw.js'], ['free/logo.svg']]);
});

test('cache-loader cannot answer for another variant', async (t) => {
  for (const way of ['plugin', 'webpack5', 'webpack4']) {
    const root = project(t, { 'index.js': GATED });
    const rules = [
      { test: /\.js$/, loader: 'cache-loader', options: { cacheDirectory: path.join(root, '../cache') } },
    ];
    const buildAs = (variant) =>
      way === 'plugin'
        ? buildVariant(root, configOf(), variant, { rules })
        : build(root, {
            host: way,
            rules: [...rules, pre('ifdef', { variables: { PRO: variant === 'pro' } })],
          });
    t.deepEqual([(await buildAs('pro')).exports, (await buildAs('free')).exports], ['SECRET', 'free'], way);
  }
});

test('by rule, a warm cache does not emit a file that is no longer imported', async (t) => {
  const root = project(t, {
    'index.js': "import './a.js'",
    'a.js': "import './pro.svg'",
    'pro.svg': 'pro',
    'free.svg': 'free',
  });
  const buildWith = (replace) =>
    build(root, {
      cache: diskCache(root),
      rules: [
        pre('string-replace', { search: 'pro.svg', replace }, /\.js$/),
        { test: /svg$/, loader: 'file-loader', options: { name: '[name].[ext]' } },
      ],
    });
  await buildWith('pro.svg?');
  t.deepEqual(Object.keys((await buildWith('free.svg')).files).sort(), ['free.svg', 'main.js']);
});

const sassFiles = {
  'index.js': "module.exports = require('./a.scss')",
  'a.scss': "@use 'b';",
  '_b.scss': `a { b: c }\n${block('.SECRET { b: c }', '// ')}`,
};

for (const loader of ['sass-loader12', 'sass-loader13']) {
  test(`with ${loader}, either API gets the variant's partials`, async (t) => {
    const root = project(t, sassFiles);
    const buildWith = (options, free) =>
      buildVariant(root, configOf(free), 'free', {
        rules: [{ test: /scss$/, type: 'asset/source', loader, options }],
      });
    t.is(squeezed((await buildWith({})).exports), 'a{b:c;}');
    t.is(squeezed((await buildWith({ api: 'modern' })).exports), 'a{b:c;}');
  });
}

test('sass-loader 13 finds sassAssets with either API', async (t) => {
  const root = project(t, {
    'index.js': sassFiles['index.js'],
    'a.scss': "a { b: asset-url('images/x.png') }",
    'images/x.png': 'x',
  });
  for (const api of ['legacy', 'modern']) {
    const rules = [{ test: /scss$/, type: 'asset/source', loader: 'sass-loader13', options: { api } }];
    const { exports } = await buildVariant(root, configOf({ sassAssets: { files: 'images/*' } }), 'free', {
      rules,
      output: { publicPath: '/' },
    });
    t.regex(exports, /url\(.*png/, api);
  }
});

// webpack 5.40 hashes with MD4, which Node no longer has.
const { createHash } = crypto;
crypto.createHash = (name, ...rest) => createHash(name === 'md4' ? 'md5' : name, ...rest);

for (const host of ['webpack5-40', 'webpack5-64']) {
  test(`${host} gives the variant, also from a disk cache`, async (t) => {
    const root = project(t, {
      ...sassFiles,
      'index.js': "module.exports = require('./a.scss') + require('./src/a.js')",
      'src/a.js': GATED,
      'brand/a.js': GATED.replace('free', 'brand'),
    });
    const rules = [{ test: /scss$/, type: 'asset/source', loader: 'sass-loader' }];
    const buildAs = (variant, free) =>
      buildVariant(root, configOf(free), variant, { host, rules, cache: diskCache(root) });
    t.regex((await buildAs('pro')).exports, /SECRET[^]*SECRET/);
    t.is(squeezed((await buildAs('free')).exports), 'a{b:c;}free');
    t.is(squeezed((await buildAs('free', brand)).exports), 'a{b:c;}brand');
  });
}
