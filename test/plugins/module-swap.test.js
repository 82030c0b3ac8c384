const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { ModuleSwapPlugin } = require('variant-loaders');
const { createOverlays } = require('../../dist/variants/layers/overlays');
const { build, sassRule } = require('../helpers/build');
const { fixture, packageRoot, project } = require('../helpers/project');

const says = (text) => `module.exports = '${text}';`;
const forwards = (request) => `module.exports = require('${request}');`;
const wraps = (text, request) => `module.exports = '${text}>' + require('${request}');`;
const overlays = [{ from: 'src', to: 'acme' }];
const typeScript = {
  resolve: { extensions: ['.js', '.ts', '.json'] },
  rules: [{ test: /\.ts$/, loader: 'esbuild-loader' }],
};
const allOutput = ({ files }) => Object.values(files).join('\n');

async function swapIn(root, options, { plugins = [], ...config } = {}) {
  const plugin = new ModuleSwapPlugin(options);
  const result = await build(root, { ...config, plugins: [plugin, ...plugins] });
  return Object.assign(result, { replaced: plugin.replacementsIn(result.stats.compilation) });
}
const swap = (t, files, options, config) => swapIn(project(t, files), options, config);

test('a replacement has its own loaders and its own folder for imports', async (t) => {
  const files = {
    'index.js': forwards('./src/api'),
    'src/api.js': says('REAL'),
    'src/data.js': says('REAL'),
    'mocks/api.ts': "import data from './data'; export const name: string = data;",
    'mocks/data.js': says('mock'),
  };
  const result = await swap(t, files, { swaps: [{ file: 'src/api.js', to: 'mocks/api' }] }, typeScript);
  t.is(result.exports.name, 'mock');
  t.notRegex(allOutput(result), /REAL/);
  t.deepEqual(result.replaced, [{ from: 'src/api.js', to: 'mocks/api.ts' }]);
  t.deepEqual(result.warnings, []);
});

test('a replacement is one instance, and gets the original that it imports', async (t) => {
  const files = {
    'index.js': "module.exports = [require('./a'), require('./b'), require('pkg'), require('./my-pkg')];",
    'a.js': says('a'),
    'b.js': "module.exports = { a: require('./a') };",
    'my-pkg.js': "module.exports = { pkg: require('pkg') };",
    'node_modules/pkg/index.js': says('pkg'),
  };
  const swaps = [
    { file: 'a.js', to: 'b.js' },
    { request: 'pkg', to: 'my-pkg.js' },
  ];
  const [a, b, pkg, myPkg] = (await swap(t, files, { swaps })).exports;
  t.is(a, b);
  t.is(pkg, myPkg);
  t.deepEqual([a, pkg], [{ a: 'a' }, { pkg: 'pkg' }]);
});

test('functions, packages and empty modules are targets', async (t) => {
  const files = {
    'index.js':
      "module.exports = [require('./a.dev'), require('./b.dev'), require('dnd'), require('logger')];",
    'a.dev.js': says('dev'),
    'a.prod.js': says('prod'),
    'b.dev.js': says('kept'),
    'node_modules/dnd/dist/cjs/index.js': says('cjs'),
  };
  const swaps = [
    {
      file: /\.dev\.js$/g,
      to: ({ file, request }) => (request === './a.dev' ? file.replace('.dev.', '.prod.') : undefined),
    },
    { request: 'dnd', to: 'dnd/dist/cjs' },
    { request: /^log/, to: false },
  ];
  const result = await swap(t, files, { swaps });
  t.deepEqual(result.exports, ['prod', 'kept', 'cjs', {}]);
  t.deepEqual(result.replaced, [
    { from: 'a.dev.js', to: 'a.prod.js' },
    { from: 'dnd', to: 'node_modules/dnd/dist/cjs/index.js' },
    { from: 'logger', to: false },
  ]);
});

test('the later swap wins, and its target can be swapped and overlaid', async (t) => {
  const files = {
    'index.js': forwards('./src/a'),
    'src/a.js': says('a'),
    'src/b.js': says('b'),
    'src/c.js': says('c'),
    'acme/c.js': says('acme c'),
  };
  const swaps = [
    { file: 'src/a.js', to: false },
    { file: 'src/a.js', to: 'src/b.js' },
    { file: 'src/b.js', to: 'src/c.js' },
  ];
  const result = await swap(t, files, { swaps, overlays });
  t.is(result.exports, 'acme c');
  t.deepEqual(result.warnings, []);
});

test('a request swap can replace an external, or name one', async (t) => {
  const files = {
    'index.js': "module.exports = [require('fs'), require('paths').sep];",
    'fs.js': says('fake'),
  };
  const swaps = [
    { request: 'fs', to: './fs.js' },
    { request: 'paths', to: 'node:path' },
  ];
  t.deepEqual((await swap(t, files, { swaps })).exports, ['fake', path.sep]);
});

test("the replacement's package.json decides its type and side effects", async (t) => {
  const files = {
    'index.js': "import 'pure'; export { kind } from './a.js';",
    'a.js': '',
    'esm/package.json': '{ "type": "module" }',
    'esm/a.js': 'export const kind = typeof module;',
    'node_modules/pure/package.json': '{ "sideEffects": false }',
    'node_modules/pure/index.js': '',
    'effect.js': "globalThis.moduleSwapEffect = 'ran';",
  };
  const swaps = [
    { file: 'a.js', to: 'esm/a.js' },
    { file: 'node_modules/pure', to: 'effect.js' },
  ];
  const result = await swap(t, files, { swaps }, { optimization: { sideEffects: true } });
  t.regex(result.files['main.js'], /moduleSwapEffect/);
  const { modules } = result.stats.toJson({ all: false, modules: true, orphanModules: true });
  t.is(modules.find(({ name }) => name === './esm/a.js').moduleType, 'javascript/esm');
});

const everyRoute = {
  'src/index.js': says('ORIGINAL'),
  'acme/index.js': `
    export const alias = require('@/a');
    export const query = require('../src/query?x=1');
    export const lazy = () => import('../src/lazy');
    export const context = require.context('../src/parts')('./p.js');
    export const url = () => new URL('../src/logo.svg', import.meta.url);
    export const worker = () => new Worker(new URL('../src/worker.js', import.meta.url));`,
  ...Object.fromEntries(
    ['a.js', 'lazy.js', 'parts/p.js', 'logo.svg', 'worker.js', 'query.js'].flatMap((name) => [
      [`src/${name}`, says('ORIGINAL')],
      [`acme/${name}`, says(`acme ${name}`)],
    ]),
  ),
  'acme/query.js': 'module.exports = __resourceQuery;',
};

for (const [kind, options] of Object.entries({
  overlays: { overlays },
  swaps: { swaps: [{ file: 'src/**', to: ({ file }) => file.replace(`${path.sep}src`, `${path.sep}acme`) }] },
})) {
  for (const folder of ['app', 'my #1 äpp']) {
    test(`${kind} reach entries, aliases, import(), contexts, URLs and workers in ${folder}`, async (t) => {
      const files = Object.entries(everyRoute).map(([name, text]) => [`${folder}/${name}`, text]);
      const root = path.join(project(t, Object.fromEntries(files)), folder);
      const resolve = { alias: { '@': path.join(root, 'src') } };
      const result = await swapIn(root, options, {
        entry: './src/index.js',
        resolve,
        mode: 'development',
        devtool: 'source-map',
      });
      t.like(result.exports, { alias: 'acme a.js', query: '?x=1', context: 'acme parts/p.js' });
      t.is((await result.exports.lazy()).default, 'acme lazy.js');
      t.regex(allOutput(result), /acme logo\.svg/);
      t.regex(allOutput(result), /acme worker\.js/);
      t.notRegex(allOutput(result), /ORIGINAL/);
      t.false(allOutput(result).includes(path.dirname(root)));
      t.deepEqual(result.warnings, []);
    });
  }
}

test('an empty module leaves no absolute path in the output', async (t) => {
  const root = project(t, {
    'index.js': "require('./a'); require('b'); require.context('./c');",
    'a.js': '',
    'c/d.js': '',
  });
  const swaps = [
    { file: '{a,c/d}.js', to: false },
    { request: 'b', to: false },
  ];
  const result = await swapIn(root, { swaps }, { mode: 'development', devtool: 'source-map' });
  t.is(result.replaced.length, 3);
  t.false(allOutput(result).includes(root));
});

test('rules reach a symlinked package by the path of its link', async (t) => {
  const root = project(t, {
    'index.js':
      "module.exports = [require('ui/a'), require('ui/b'), require('ui/new'), require.context('ui/icons', false, /js$/).keys()];",
    'packages/ui/a.js': says('a'),
    'packages/ui/b.js': says('b'),
    'packages/ui/icons/x.js': '',
    'packages/ui/icons/y.js': '',
    'mock.js': says('mock'),
    'acme/b.js': says('acme'),
    'acme/new.js': says('new'),
    'node_modules/.keep': '',
  });
  fs.symlinkSync(path.join(root, 'packages/ui'), path.join(root, 'node_modules/ui'), 'junction');
  const result = await swapIn(root, {
    swaps: [{ file: 'node_modules/ui/a.*', to: 'mock.js' }],
    overlays: [{ from: 'ui', to: 'acme' }],
    limits: [{ directory: 'ui/icons', keep: ['x.js'] }],
  });
  t.deepEqual(result.exports, ['mock', 'acme', 'new', ['./x.js']]);
});

test('overlays stack, and what one lacks comes from beneath', async (t) => {
  const files = {
    'index.js': forwards('./src/a'),
    'src/a.js': wraps('base', './b'),
    'src/b.js': says('base b'),
    'src/c.js': wraps('base c', '../lib'),
    'lib.js': says('lib'),
    'brands/pro/a.js': wraps('pro', '../../src/a'),
    'brands/acme/a.js': wraps('acme', './a'),
    'brands/acme/b.js': "module.exports = [require('./c'), require('../lib')].join();",
  };
  const stacked = [
    { from: 'src', to: 'brands/pro' },
    { from: 'src', to: 'brands/acme' },
  ];
  const result = await swap(t, files, { overlays: stacked });
  t.is(result.exports, 'acme>pro>base>base c>lib,lib');
  t.deepEqual(result.warnings, []);
});

test('a file that only an overlay has can be imported and listed', async (t) => {
  const root = project(t, {
    'index.js': forwards('./src/main'),
    'src/main.js': `
      const pages = require.context('./pages', true, /^\\.\\/.*\\.js$/);
      const extra = (name) => require('./extra/' + name);
      module.exports = [require('./new'), require('@/extra'), require('extra/e'), extra('e'), pages.keys().map(pages)];`,
    'src/pages/home.js': says('home'),
    'acme/new.js': says('new'),
    'acme/extra/index.js': says('index'),
    'acme/extra/e.js': says('e'),
    'acme/pages/shop/cart.js': says('cart'),
  });
  const src = path.join(root, 'src');
  const result = await swapIn(root, { overlays }, { resolve: { alias: { '@': src }, modules: [src] } });
  t.deepEqual(result.exports, ['new', 'index', 'e', 'e', ['home', 'cart']]);
  t.deepEqual(result.replaced, []);
});

test('an overlay may change the extension, or turn a file into a folder', async (t) => {
  const files = {
    'index.js': `module.exports = [require('./src/a').default, require('./src/a.js').default, require('./src/b'), require('./src/c'),
      require('./src/d'), require.context('./src', false, /a\\.[jt]s$/).keys()];`,
    'src/a.js': says('a'),
    'acme/a.ts': "export default ('ts>' as string) + require('./a.js');",
    'src/b.js': says('b'),
    'acme/b/index.js': says('folder'),
    'src/c/index.js': says('c'),
    'acme/c.js': says('file'),
    'src/d.js': says('d'),
    'src/d.json': '1',
    'acme/d.json': '2',
  };
  const result = await swap(t, files, { overlays }, typeScript);
  t.deepEqual(result.exports, ['ts>a', 'ts>a', 'folder', 'file', 'd', ['./a.js']]);
});

test('an overlay may lie inside the folder that it covers', async (t) => {
  const files = {
    'index.js':
      "const all = require.context('./src', true, /js$/); module.exports = all.keys().map((key) => [key, all(key)]);",
    'src/a.js': says('a'),
    'src/b.js': says('b'),
    'src/brands/acme/a.js': wraps('acme', './b'),
  };
  const result = await swap(t, files, { overlays: [{ from: 'src', to: 'src/brands/acme' }] });
  t.deepEqual(result.exports, [
    ['./a.js', 'acme>b'],
    ['./b.js', 'b'],
  ]);
});

test('candidates run from the top layer to the original, from any layer', (t) => {
  const root = project(t, {});
  const at = (folder) => path.join(root, folder, 'ui/a.scss');
  const { candidatesOf, originalOf } = createOverlays(
    [
      { from: 'src', to: 'src/pro' },
      { from: 'src', to: 'acme' },
      { from: 'acme', to: 'night' },
    ],
    root,
  );
  const layers = ['night', 'acme', 'src/pro', 'src'].map(at);
  for (const file of layers) t.deepEqual([candidatesOf(file), originalOf(file)], [layers, at('src')]);
  t.deepEqual(candidatesOf(at('lib')), [at('lib')]);
});

for (const [name, loader, plugins] of [
  ['style-loader', 'style-loader', () => []],
  ['mini-css-extract-plugin', MiniCssExtractPlugin.loader, () => [new MiniCssExtractPlugin()]],
  [
    'a child compiler',
    MiniCssExtractPlugin.loader,
    () => [new MiniCssExtractPlugin({ experimentalUseImportModule: false })],
  ],
]) {
  test(`CSS url() and @import follow overlays through ${name}`, async (t) => {
    const files = {
      'index.js': "require('./src/a.css'); require('./src/b');",
      'src/a.css': ".base { background: url('./my lögo.svg?v=1#top') }",
      'src/my lögo.svg': 'ORIGINAL',
      'src/dots.svg': 'dots',
      'src/b.js': '',
      'acme/b.js': '',
      'acme/a.css': "@import '../src/a.css'; .acme { background: url(./dots.svg) }",
      'acme/my lögo.svg': 'acme logo',
    };
    const output = { publicPath: '/', assetModuleFilename: '[name][ext][query]' };
    const rules = [{ test: /\.css$/, use: [loader, 'css-loader'] }];
    const result = await swap(t, files, { overlays }, { rules, plugins: plugins(), output });
    t.deepEqual([...result.errors, ...result.warnings], []);
    t.like(result.files, { 'my lögo.svg': 'acme logo', 'dots.svg': 'dots' });
    for (const part of [/\.base/, /\.acme/, /\?v=1/, /#top/]) t.regex(allOutput(result), part);
  });
}

test('the blocks of a Vue component stay with their own layer', async (t) => {
  const { VueLoaderPlugin } = require('vue-loader');
  const files = {
    'index.js': forwards('./src/App.vue'),
    'src/App.vue': "<script>export default { name: 'base' };</script>",
    'acme/App.vue':
      "<script>import Base from './App.vue'; export default { name: 'acme>' + Base.name };</script>",
  };
  const config = { rules: [{ test: /\.vue$/, loader: 'vue-loader' }], plugins: [new VueLoaderPlugin()] };
  t.is((await swap(t, files, { overlays }, config)).exports.default.name, 'acme>base');
});

test('a limit narrows highlight.js from hundreds of files to two', async (t) => {
  const root = project(t, {
    'index.js': 'module.exports = (name) => import(`../node_modules/highlight.js/lib/languages/${name}`);',
  });
  const installed = fs.realpathSync(path.join(packageRoot, 'node_modules/highlight.js'));
  fs.symlinkSync(installed, path.join(root, '../node_modules/highlight.js'), 'junction');
  t.true(Object.keys((await build(root)).files).length > 380);
  const result = await swapIn(root, {
    limits: [{ directory: 'highlight.js/lib/languages', keep: ['javascript.js'] }],
  });
  t.is(Object.keys(result.files).length, 2);
  t.is((await result.exports('javascript')).default.name, 'javascript');
  await t.throwsAsync(result.exports('python'), { code: 'MODULE_NOT_FOUND' });
});

test('a component that a limit leaves out is never compiled', async (t) => {
  const root = fixture('module-swap/components');
  t.regex((await build(root, { rules: [sassRule] })).errors[0], /Undefined variable/);
  const result = await swapIn(
    root,
    { limits: [{ directory: 'components', keep: ['card'] }] },
    { rules: [sassRule] },
  );
  t.regex(result.exports('card'), /margin: 4px/);
  t.deepEqual(result.warnings, []);
});

test('a limit covers the files that an overlay adds', async (t) => {
  const files = {
    'index.js': "module.exports = require.context('./src', true, /js$/).keys();",
    'src/a.js': '',
    'src/l/en.js': '',
    'src/l/fr.js': '',
    'acme/l/de.js': '',
    'acme/l/es.js': '',
  };
  const result = await swap(t, files, { overlays, limits: [{ directory: 'src/l', keep: ['e*.js'] }] });
  t.deepEqual(result.exports, ['./a.js', './l/en.js', './l/es.js']);
});

for (const [title, entry, options, message] of [
  [
    'file swap',
    forwards('./a'),
    { swaps: [{ file: 'a.js', to: 'mcok.js' }] },
    /swaps\[0\] \(file 'a\.js'\): cannot find 'mcok\.js'.*Did you mean mock\.js\?/,
  ],
  [
    'request swap',
    forwards('x'),
    { swaps: [{ request: 'x', to: 'y' }] },
    /swaps\[0\] \(request 'x'\): cannot find 'y'/,
  ],
  [
    'swap in a try',
    "try { require('./a'); } catch {}",
    { swaps: [{ file: 'a.js', to: 'y' }] },
    /cannot find 'y'/,
  ],
  ['overlay', '', { overlays }, /overlays\[0\] \('src' to 'acme'\): 'acme' is neither a folder/],
  [
    'async function',
    forwards('./a'),
    { swaps: [{ file: 'a.js', to: async () => 'mock.js' }] },
    /cannot be async/,
  ],
]) {
  test(`a broken ${title} is an error that names the rule`, async (t) => {
    const { errors } = await swap(t, { 'index.js': entry, 'a.js': '', 'mock.js': '' }, options);
    t.is(errors.length, 1);
    t.regex(errors[0], message);
    t.notRegex(errors[0], /\n\s+at /);
  });
}

test('each rule that matched nothing is a warning', async (t) => {
  const files = { 'index.js': "require.context('./l');", 'l/en.js': '', 'src/a.js': '', 'acme/a.js': '' };
  const { warnings } = await swap(t, files, {
    swaps: [
      { file: 'b.js', to: false },
      { request: 'c', to: false },
    ],
    overlays,
    limits: [
      { directory: 'src', keep: [] },
      { directory: 'nowhere', keep: [] },
      { directory: 'l', keep: ['ne.js'] },
    ],
  });
  t.deepEqual(warnings.map((text) => /(\w+\[\d\]).* matched nothing/.exec(text)[1]).sort(), [
    'limits[0]',
    'limits[1]',
    'limits[2]',
    'overlays[0]',
    'swaps[0]',
    'swaps[1]',
  ]);
  t.regex(warnings.join(), /Did you mean en\.js\?/);
});

test('bad options are rejected', (t) => {
  for (const options of [
    { overlay: [] },
    { swaps: [{ to: 'a' }] },
    { swaps: [{ file: 'a', request: 'a', to: 'b' }] },
    { swaps: [{ file: 'a', to: true }] },
    { limits: [{ directory: 'a' }] },
  ]) {
    t.throws(() => new ModuleSwapPlugin(options), { message: /^Invalid ModuleSwapPlugin options/ });
  }
});

test('webpack4 is refused', async (t) => {
  await t.throwsAsync(swap(t, {}, {}, { host: 'webpack4' }), { message: /ModuleSwapPlugin needs webpack 5/ });
});

test('one instance serves several compilers', async (t) => {
  const plugin = new ModuleSwapPlugin({ swaps: [{ request: 'a', to: false }] });
  const [used, unused] = await Promise.all(
    [forwards('a'), ''].map((entry) => build(project(t, { 'index.js': entry }), { plugins: [plugin] })),
  );
  const summary = ({ stats, warnings }) => [plugin.replacementsIn(stats.compilation).length, warnings.length];
  t.deepEqual([used, unused].map(summary), [
    [1, 0],
    [0, 1],
  ]);
});
