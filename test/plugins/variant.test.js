const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const test = require('ava').default;
const HtmlPlugin = require('html-webpack-plugin');
const { defineVariants, resolveVariant, VariantError, VariantPlugin } = require('variant-loaders');
const { build, pre, thread, watch } = require('../helpers/build');
const { GATED, packageRoot, project, writeFiles } = require('../helpers/project');
const { buildOnly, buildVariant, extractedStyles } = require('../helpers/variants');

const free = { variables: { PRO: false } };
const ownLoadersIn = ({ stats }) => {
  const paths = [...stats.compilation.modules].flatMap(({ loaders = [] }) =>
    loaders.map(({ loader }) => loader),
  );
  return [...new Set(paths.flatMap((file) => /dist.loaders.([\w-]+)/.exec(file)?.[1] ?? []))].reverse();
};

test('every key of a variant reaches its loader or plugin', async (t) => {
  const root = project(t, {
    'index.js': `module.exports = [require('./a.js'), require('./src/b.js'), require('mocked'), NUMBER, TEXT, CONFIG.list,
      provided, require('./c.scss'), require.context('./langs', false, /js$/).keys()];`,
    'a.js': 'ORIGINAL',
    'a.free.js': `${GATED}module.exports += ' APP_NAME ' + __filename;\n// #debug\nthrow 1;`,
    'src/b.js': "module.exports = 'base';",
    'brand/b.js': "module.exports = 'APP_NAME brand';",
    'mock.js': "module.exports = 'mock';",
    'c.scss': 'a { b: asset-url("x") }',
    'langs/en.js': '',
    'langs/fr.js': '',
  });
  const settings = {
    ...free,
    ifdef: { lines: { debug: false } },
    strings: { APP_NAME: 'Notes' },
    files: { 'a.js': 'a.free.js' },
    filename: {},
    sassAssets: { assets: { x: '/x.1' } },
    swaps: [{ request: 'mocked', to: 'mock.js' }],
    overlays: [{ from: 'src', to: 'brand' }],
    limits: [{ directory: 'langs', keep: ['en.js'] }],
    define: { NUMBER: 1, TEXT: 'a "b"', CONFIG: { list: ['c', null] } },
    provide: { provided: path.join(root, 'mock.js') },
  };
  const rules = [{ test: /scss$/, type: 'asset/source', loader: 'sass-loader' }];
  const { exports, warnings } = await buildOnly(root, settings, { rules });
  const css = 'a {\n  b: url("/x.1");\n}';
  t.deepEqual(exports, [
    'free Notes a.js',
    'Notes brand',
    'mock',
    1,
    'a "b"',
    ['c', null],
    'mock',
    css,
    ['./en.js'],
  ]);
  t.deepEqual(warnings, []);
});

test('only the loaders that the variant needs are added, in the usual order', async (t) => {
  const root = project(t, { 'index.js': 'A', 'b.js': 'A; __filename' });
  const all = { strings: { A: 1 }, filename: {}, files: { 'index.js': 'b.js' } };
  const config = { variants: { plain: {}, all } };
  t.deepEqual(ownLoadersIn(await buildVariant(root, config, 'plain')), ['ifdef']);
  const expected = ['file-replace', 'ifdef', 'string-replace', 'filename-injector'];
  t.deepEqual(ownLoadersIn(await buildVariant(root, config, 'all')), expected);
});

test('a directive in a variant with no variables is an error, and does not ship', async (t) => {
  t.regex((await buildOnly(project(t, { 'index.js': GATED }), {})).errors[0], /PRO is not defined/);
});

test('include narrows the files, covers overlays of included ones, and leaves out node_modules by default', async (t) => {
  const root = project(t, {
    'index.js': "module.exports = [require('./src/a'), require('./other'), require('dependency')];",
    'src/a.js': '',
    'brand/a.js': GATED,
    'other.js': GATED,
    'node_modules/dependency/index.js': GATED,
  });
  const variants = { only: { ...free, overlays: [{ from: 'src', to: 'brand' }] } };
  const unreached = async (config) =>
    (await buildVariant(root, config, 'only')).errors.map(
      (error) => /^([^:]+):2:5 .*outside include/.exec(error)[1],
    );
  t.deepEqual(await unreached({ variants }), ['node_modules/dependency/index.js']);
  t.deepEqual(await unreached({ include: ['src/**'], variants }), [
    'other.js',
    'node_modules/dependency/index.js',
  ]);
  const leftAlone = { include: ['src/**'], exclude: ['other.js', 'node_modules'], variants };
  t.deepEqual((await buildVariant(root, leftAlone, 'only')).exports, ['free', 'SECRET', 'SECRET']);
});

test('binary assets are left alone, but can be replaced', async (t) => {
  const bytes = Buffer.from('\0APP_NAME /* #if X */');
  const root = project(t, {
    'index.js': "'APP_NAME'; require('./a.png'); require('./b.unknown'); require('./c.png');",
    'a.png': 'APP_NAME',
    'b.unknown': bytes,
    'c.png': 'original',
    'd.png': bytes,
  });
  const config = {
    rules: [{ test: /png|unknown/, type: 'asset/resource' }],
    output: { assetModuleFilename: '[base]' },
  };
  const result = await buildOnly(root, { strings: { APP_NAME: 'x' }, files: { 'c.png': 'd.png' } }, config);
  t.deepEqual(
    [result.files['a.png'], result.bytes['b.unknown'], result.bytes['c.png']],
    ['APP_NAME', bytes, bytes],
  );
});

test('workers, HTML templates, extracted CSS and its @imports are handled', async (t) => {
  const gated = (open, close) => `${open} #if PRO ${close} SECRET ${open} #endif ${close}`;
  const root = project(t, {
    'index.js': "import './a.css'; new Worker(new URL('./worker.js', import.meta.url));",
    'worker.js': `${gated('/*', '*/')} postMessage('IN_WORKER');`,
    'index.html': `<title><%= 1 + 1 %> IN_PAGE</title>${gated('<!--', '-->')}`,
    'a.css': `@import './b.css'; ${gated('/*', '*/')}`,
    'b.css': `${gated('/*', '*/')} a { content: 'IN_CSS' }`,
  });
  for (const experimentalUseImportModule of [true, false]) {
    const styles = extractedStyles({ experimentalUseImportModule });
    const config = {
      ...styles,
      target: 'web',
      devtool: 'source-map',
      plugins: [...styles.plugins, new HtmlPlugin({ template: 'index.html' })],
    };
    const strings = { IN_WORKER: 'worker!', IN_PAGE: 'page!', IN_CSS: 'css!' };
    const { files, errors, warnings } = await buildOnly(root, { ...free, strings }, config);
    t.deepEqual([errors, warnings], [[], []]);
    const output = Object.values(files).join();
    t.notRegex(output, /SECRET/);
    for (const text of ['worker!', '<title>2 page!', 'css!']) t.true(output.includes(text), text);
  }
});

test('a multi-config build gives each variant its own result', async (t) => {
  const root = project(t, { 'index.js': GATED });
  const config = { variants: { free, pro: { variables: { PRO: true } } } };
  const stats = await promisify(require('webpack'))(
    ['free', 'pro'].map((variant) => ({
      context: root,
      mode: 'production',
      entry: './index.js',
      output: { path: path.join(root, 'dist', variant), library: { type: 'commonjs2' } },
      plugins: [new VariantPlugin({ config, variant, report: 'reports/[variant].json' })],
    })),
  );
  t.false(stats.hasErrors() || stats.hasWarnings(), stats.toString('errors-warnings'));
  t.deepEqual(
    ['free', 'pro'].map((variant) => require(path.join(root, 'dist', variant, 'main.js'))),
    ['free', 'SECRET'],
  );
  t.deepEqual(fs.readdirSync(path.join(root, 'reports')), ['free.json', 'pro.json']);
});

test('behind thread-loader, strings are replaced and counted as used', async (t) => {
  const rules = [{ test: /js$/, ...thread }];
  const root = project(t, { 'index.js': "module.exports = 'A';" });
  const { exports, warnings } = await buildOnly(root, { strings: { A: 'b' } }, { rules });
  t.deepEqual([exports, warnings], ['b', []]);
});

test('a string, a file and a swap that matched nothing are warnings', async (t) => {
  const settings = {
    strings: { USED: 1, UNUSED: 2 },
    files: { 'absent.js': 'index.js' },
    swaps: [{ request: 'x', to: false }],
  };
  const { warnings } = await buildOnly(project(t, { 'index.js': 'USED' }), settings);
  t.is(warnings.length, 3);
  for (const pattern of [
    /strings: UNUSED matched nothing/,
    /files: absent\.js matched nothing/,
    /swaps\[0\].* matched nothing/,
  ]) {
    t.regex(warnings.join('\n'), pattern);
  }
});

test('a missing replacement is an error', async (t) => {
  const { errors } = await buildOnly(project(t, { 'index.js': '' }), { files: { 'index.js': 'typo.js' } });
  t.regex(errors[0], /The replacement typo\.js does not exist/);
});

test('objects merge and lists append along base and extends, each ancestor once', (t) => {
  const config = defineVariants({
    base: {
      variables: { A: 1, FLAGS: { a: 1 } },
      forbid: { text: ['base'] },
      provide: { map: ['lodash', 'map'] },
    },
    variants: {
      shared: { forbid: { text: ['shared'] } },
      left: { extends: 'shared', variables: { A: 2 } },
      right: { extends: 'shared', variables: { FLAGS: { b: 2 } }, provide: { map: ['ramda', 'map'] } },
      both: { extends: ['left', 'right'], forbid: { text: ['own'] } },
    },
  });
  const before = structuredClone(config);
  const { variables, forbid, provide } = resolveVariant(config, 'both');
  t.deepEqual(variables, { A: 2, FLAGS: { a: 1, b: 2 } });
  t.deepEqual(
    [forbid.text, provide.map],
    [
      ['base', 'shared', 'own'],
      ['ramda', 'map'],
    ],
  );
  t.deepEqual(config, before);
});

const two = { variants: { free: {}, pro: {} } };

for (const [options, message] of [
  [{ config: two, variant: 'pr' }, /no variant "pr"\. The variants are: free, pro\. Did you mean pro\?/],
  [{ config: two, variant: 'toString' }, /no variant "toString"/],
  [{ config: two }, /No variant was chosen\. The variants are: free, pro/],
  [{ config: { variants: { a: { extends: 'b' }, b: { extends: 'a' } } }, variant: 'a' }, /cycle: a → b → a/],
  [
    { config: { variants: { a: {}, b: { extends: 'c' } } }, variant: 'a' },
    /"b" extends "c", which does not exist/,
  ],
  [{ config: { variants: { a: { varaibles: {} } } }, variant: 'a' }, /Did you mean variables\?/],
  [
    { config: { variants: { a: { forbid: { text: 'x' } } } }, variant: 'a' },
    /forbid\.text should be an array/,
  ],
  [{ config: { variants: {} } }, /Name at least one/],
  [{ varaint: 'a' }, /Did you mean variant\?/],
]) {
  test(`rejected: ${message}`, (t) =>
    void t.throws(() => new VariantPlugin(options), { instanceOf: VariantError, message }));
}

test('a report inside the output folder, code in define and another bundler are errors', async (t) => {
  await t.throwsAsync(buildOnly(packageRoot, {}, { report: '/out/report.json' }), {
    message: /inside the output folder/,
  });
  await t.throwsAsync(buildOnly(packageRoot, { define: { A: { b: () => 1 } } }), {
    message: /define\.A\.b is not a plain value/,
  });
  const plugins = [new VariantPlugin({ config: two, variant: 'free' })];
  await t.throwsAsync(build(packageRoot, { host: 'webpack4', plugins }), { message: /needs webpack 5/ });
});

test("a file with no directive gets the loaders when the user's own file-replace, or an edit, gives it one", async (t) => {
  const root = project(t, {
    'index.js': "module.exports = [require('./a'), require('./b')].join();",
    'a.js': "module.exports = 'a';",
    'a.other.js': GATED,
    'b.js': "module.exports = 'b';",
  });
  const config = { variants: { free: { variables: { PRO: false } } } };
  const rules = [pre('file-replace', { replacement: 'a.other.js' }, /a\.js$/)];
  const plugins = [new VariantPlugin({ config, variant: 'free' })];
  const { until } = watch(t, root, { cache: true, module: { unsafeCache: true, rules }, plugins });
  t.is((await until()).exports, 'free,b');
  writeFiles(root, { 'b.js': GATED });
  t.is((await until(({ built }) => built.includes('b.js'))).exports, 'free,free');
});
