const path = require('node:path');
const test = require('ava').default;
const HtmlWebpackPlugin = require('html-webpack-plugin');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { ModuleSwapPlugin } = require('variant-loaders');
const { build, watch } = require('../helpers/build');
const { project, writeFiles } = require('../helpers/project');

const says = (text) => `module.exports = '${text}';`;
const brand = (to) => ({ overlays: [{ from: 'src', to }] });
const replacedIn = (plugin, { stats }) => plugin.replacementsIn(stats.compilation);

/** A new compiler each time, sharing only the cache on disk. Without `options` there is no plugin. */
async function cachedBuild(root, options, { plugins = [], ...config } = {}) {
  const plugin = options && new ModuleSwapPlugin(options);
  const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
  const result = await build(root, { ...config, cache, plugins: [plugin, ...plugins] });
  return Object.assign(result, { replaced: plugin && replacedIn(plugin, result) });
}

const extractCss = (options) => ({
  rules: [{ test: /\.css$/, use: [MiniCssExtractPlugin.loader, 'css-loader'] }],
  plugins: [new MiniCssExtractPlugin(options)],
  output: { publicPath: '/' },
});
const images = ({ files }) =>
  Object.keys(files)
    .filter((name) => name.endsWith('.svg'))
    .map((name) => files[name]);

const app = {
  'index.js':
    "const l = require.context('./src/l', false, /js$/); module.exports = [require('./src/a'), ...l.keys().map(l)];",
  'src/a.js': says('base'),
  'src/l/en.js': says('en'),
  'src/l/fr.js': says('fr'),
  'acme/a.js': says('acme'),
  'acme/l/de.js': says('de'),
  'zeta/a.js': says('zeta'),
};

test('the cache follows the options, and untouched modules stay in it', async (t) => {
  const root = project(t, app);
  const limit = (keep) => ({ limits: [{ directory: 'src/l', keep }] });
  await cachedBuild(root);
  for (const [options, exports, built] of [
    [brand('acme'), ['acme', 'de', 'en', 'fr'], ['acme/a.js', 'acme/l/de.js']],
    [brand('zeta'), ['zeta', 'en', 'fr'], ['zeta/a.js']],
    [{ swaps: [{ file: 'src/a.js', to: 'acme/a.js' }] }, ['acme', 'en', 'fr'], []],
    [{ swaps: [{ request: './src/a', to: false }] }, [{}, 'en', 'fr'], []],
    [limit(['en.js']), ['base', 'en'], []],
    [limit(['fr.js']), ['base', 'fr'], []],
    [limit(['fr.js']), ['base', 'fr'], []],
    [undefined, ['base', 'en', 'fr'], []],
  ]) {
    const result = await cachedBuild(root, options);
    t.deepEqual([result.exports, result.built, result.warnings], [exports, built.map(path.normalize), []]);
  }
});

test('the cache follows overlay files that come and go', async (t) => {
  const root = project(t, app);
  await cachedBuild(root, brand('acme'));
  writeFiles(root, {
    'acme/a.js': null,
    'acme/l/de.js': null,
    'acme/l/it.js': says('it'),
    'acme/l/en.js': says('EN'),
  });
  t.deepEqual((await cachedBuild(root, brand('acme'))).exports, ['base', 'EN', 'fr', 'it']);
});

const styled = {
  'index.js': "require('./src/a.css'); require('./src/plain.css');",
  'src/a.css': "@import './b.css';",
  'src/b.css': 'a { background: url(./logo.svg) }',
  'src/plain.css': 'b { color: red }',
  'src/logo.svg': 'base',
  'acme/logo.svg': 'acme',
  'zeta/logo.svg': 'zeta',
};

for (const [name, options] of [
  ['importModule', {}],
  ['a child compiler', { experimentalUseImportModule: false }],
]) {
  test(`CSS extracted through ${name} is never cached with the wrong image`, async (t) => {
    const root = project(t, styled);
    const run = (rules) => cachedBuild(root, rules, extractCss(options));
    t.deepEqual(images(await run()), ['base']);
    const fresh = await run(brand('acme'));
    const cached = await run(brand('acme'));
    t.false(fresh.built.includes(path.normalize('src/plain.css')));
    t.deepEqual(cached.built, []);
    for (const result of [fresh, cached]) {
      t.deepEqual([images(result), result.warnings], [['acme'], []]);
      t.deepEqual(result.replaced, [{ from: 'src/logo.svg', to: 'acme/logo.svg' }]);
    }
    t.deepEqual(images(await run(brand('zeta'))), ['zeta']);
    t.deepEqual(images(await run()), ['base']);
    t.deepEqual(images(await run({ swaps: [{ request: /logo\.svg$/, to: 'acme/logo.svg' }] })), ['acme']);
    const unmatched = await run({ swaps: [{ file: 'none.js', to: false }] });
    t.deepEqual([images(unmatched), unmatched.warnings.length], [['base'], 1]);
  });
}

test('an overlay file that a loader marked still counts on a cached build', async (t) => {
  const root = project(t, {
    'index.js': "require('./loader!./src/a');",
    'loader.js': `module.exports = function () {
      const file = require('node:path').join(this.rootContext, 'acme/theme.txt');
      this.addDependency(file);
      this._compiler.options.plugins[0].markOverlayUsed(this._compilation, file);
      return '';
    };`,
    'src/a.js': '',
    'acme/theme.txt': '',
  });
  t.deepEqual((await cachedBuild(root, brand('acme'))).warnings, []);
  const cached = await cachedBuild(root, brand('acme'));
  t.deepEqual([cached.built, cached.warnings], [[], []]);
});

test('watch mode follows overlay files that come and go, under module.unsafeCache', async (t) => {
  const root = project(t, { ...app, 'index.js': `require('pkg'); ${app['index.js']}` });
  const plugin = new ModuleSwapPlugin({ ...brand('zeta'), swaps: [{ request: 'pkg', to: 'src/l/en.js' }] });
  const { until } = watch(t, root, { cache: true, module: { unsafeCache: true }, plugins: [plugin] });
  const gives = (expected) =>
    until((result) => result.errors.length === 0 && result.exports.join() === expected);
  await gives('zeta,en,fr');
  writeFiles(root, { 'zeta/l/fr.js': says('FR'), 'zeta/l/it.js': says('it') });
  t.deepEqual((await gives('zeta,en,FR,it')).warnings, []);
  writeFiles(root, { 'zeta/a.js': null, 'zeta/l': null });
  const last = await gives('base,en,fr');
  t.is(last.warnings.length, 1);
  t.regex(last.warnings[0], /overlays\[0\].* matched nothing/);
  t.deepEqual(replacedIn(plugin, last), [{ from: 'pkg', to: 'src/l/en.js' }]);
});

test('after rebuilds of edits alone, watch mode still follows files that come and go', async (t) => {
  const root = project(t, {
    'index.js': "module.exports = [require('./src/a'), require('./src/b'), require('./src/c')];",
    'src/a.js': says('a'),
    'src/b.js': says('b'),
    'src/c.js': says('c'),
    'acme/c.js': says('C'),
  });
  const plugin = new ModuleSwapPlugin(brand('acme'));
  const { until } = watch(t, root, { cache: true, plugins: [plugin] });
  const gives = async (files, expected) => {
    writeFiles(root, files);
    return until((result) => result.errors.length === 0 && result.exports.join() === expected);
  };
  await gives({}, 'a,b,C');
  const edited = await gives({ 'src/a.js': says('a2') }, 'a2,b,C');
  t.deepEqual([edited.warnings, replacedIn(plugin, edited)], [[], [{ from: 'src/c.js', to: 'acme/c.js' }]]);
  await gives({ 'acme/b.js': says('B') }, 'a2,B,C');
  await gives({ 'src/a.js': says('a3') }, 'a3,B,C');
  await gives({ 'src/a.js': null, 'acme/a.js': says('A') }, 'A,B,C');
});

test('an import is resolved once, though the plugin and webpack both ask', async (t) => {
  const asked = [];
  const counter = {
    apply: (resolver) => resolver.hooks.resolve.tap('counter', ({ request }) => void asked.push(request)),
  };
  const root = project(t, { ...app, 'index.js': "require('./src/a'); require('./src/l/en');" });
  await build(root, { resolve: { plugins: [counter] }, plugins: [new ModuleSwapPlugin(brand('acme'))] });
  t.is(asked.filter((request) => request === './src/l/en').length, 1);
});

test('watch mode sees a new overlay image behind extracted CSS', async (t) => {
  const root = project(t, { ...styled, 'empty/.keep': '' });
  const config = extractCss();
  config.plugins.push(new ModuleSwapPlugin(brand('empty')));
  const { until } = watch(t, root, { ...config, cache: true });
  await until();
  writeFiles(root, { 'empty/logo.svg': 'added' });
  t.deepEqual((await until((result) => images(result).includes('added'))).warnings, []);
});

test('watch mode recovers once a missing target exists', async (t) => {
  const root = project(t, app);
  const plugins = [new ModuleSwapPlugin({ swaps: [{ file: 'src/a.js', to: 'mock.js' }] })];
  const { until } = watch(t, root, { cache: true, plugins });
  t.is((await until()).errors.length, 1);
  writeFiles(root, { 'mock.js': says('mock') });
  t.is((await until(({ errors }) => errors.length === 0)).exports[0], 'mock');
});

test("a template counts on rebuilds that skip html-webpack-plugin's compiler", async (t) => {
  const root = project(t, { 'index.js': says('one'), 'src/page.ejs': 'base', 'acme/page.ejs': 'acme' });
  const plugin = new ModuleSwapPlugin(brand('acme'));
  const plugins = [plugin, new HtmlWebpackPlugin({ template: 'src/page.ejs', inject: false })];
  const { until } = watch(t, root, { cache: true, plugins });
  const first = await until();
  writeFiles(root, { 'index.js': says('two') });
  for (const result of [first, await until(({ exports }) => exports === 'two')]) {
    t.deepEqual([result.files['index.html'], result.warnings], ['acme', []]);
    t.deepEqual(replacedIn(plugin, result), [{ from: 'src/page.ejs', to: 'acme/page.ejs' }]);
  }
});
