const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const HtmlPlugin = require('html-webpack-plugin');
const { VariantPlugin } = require('variant-loaders');
const { createCompiler, run } = require('../helpers/build');
const { buildInProcess } = require('../helpers/buildInProcess');
const { GATED, project } = require('../helpers/project');
const { buildVariant, extractedStyles } = require('../helpers/variants');

const scripts = {
  'plain.js': 'module.exports = 1;',
  'gated.js': GATED,
  'either.js': GATED.replace('PRO', 'PRO || !PRO'),
  'named.js': "module.exports = 'APP_NAME';",
  'replaced.js': "module.exports = 'own';",
  'logo.js': "module.exports = 'base';",
  'provided.js': "module.exports = typeof helper === 'undefined' ? 0 : helper;",
};
const styles = {
  'plain.scss': "@use 'quiet';",
  'gated.scss': "@use 'paid';",
  'themed.scss': "@use 'theme';",
  'image.css': 'a { b: url(a.png) }',
};
const files = {
  ...Object.fromEntries(
    Object.entries({ ...scripts, ...styles }).map(([name, text]) => [`src/${name}`, text]),
  ),
  'index.js': `module.exports = [${Object.keys({ ...scripts, ...styles }).map((name) => `require('./src/${name}')`)}];`,
  'src/_quiet.scss': '.quiet { top: 0 }',
  'src/_paid.scss': '/* #if PRO */ .paid { top: 0 } /* #endif */',
  'src/_theme.scss': '.base { top: 0 }',
  'src/a.png': 'a',
  'other.png': 'b',
  'other.js': "module.exports = 'other';",
  'brand/logo.js': "module.exports = 'brand';",
  'brand/_theme.scss': '.brand { top: 0 }',
};

const configFor = (root) => ({
  base: { variables: { PRO: false } },
  variants: {
    free: {},
    pro: { variables: { PRO: true } },
    named: { strings: { APP_NAME: 'Notes' } },
    replaced: { files: { 'src/replaced.js': 'other.js', 'src/a.png': 'other.png' } },
    brand: { overlays: [{ from: 'src', to: 'brand' }] },
    provided: { provide: { helper: path.join(root, 'src/plain.js') } },
    all: { extends: ['pro', 'named', 'replaced', 'brand'] },
  },
});

const cacheOf = (root) => ({ type: 'filesystem', cacheDirectory: path.join(root, '../cache') });

async function buildWith(root, variant, cache) {
  const config = {
    ...extractedStyles(),
    cache,
    mode: 'production',
    devtool: 'source-map',
    report: 'report.json',
  };
  const result = await buildVariant(root, configFor(root), variant, config);
  const { errors, warnings } = result;
  const report = JSON.parse(fs.readFileSync(path.join(root, 'report.json')));
  return { built: result.built, outcome: { errors, warnings, files: result.files, report } };
}

// Production concatenates no CommonJS module, so each one can be counted.
for (const [variant, there, back = there] of [
  ['free', []],
  ['pro', ['src/gated.js', 'src/gated.scss']],
  ['named', ['src/named.js']],
  ['replaced', ['src/a.png', 'src/image.css', 'src/replaced.js'], ['src/image.css']],
  ['brand', ['brand/logo.js', 'src/themed.scss'], ['src/themed.scss']],
  ['provided', ['src/provided.js']],
]) {
  test(`a switch from free to ${variant} and back rebuilds only what differs`, async (t) => {
    const root = project(t, files);
    const first = await buildWith(root, 'free', cacheOf(root));
    const switched = await buildWith(root, variant, cacheOf(root));
    t.deepEqual(switched.built, there);
    t.deepEqual(switched.outcome, (await buildWith(root, variant, false)).outcome);
    const returned = await buildWith(root, 'free', cacheOf(root));
    t.deepEqual(returned.built, back);
    t.deepEqual(returned.outcome, first.outcome);
  });
}

test('a switch in a new process rebuilds only what differs, with style-loader too', async (t) => {
  const root = project(t, {
    ...files,
    'config.js': `
      const { VariantPlugin } = require('variant-loaders');
      const config = { base: { variables: { PRO: false } }, variants: { free: {}, pro: { variables: { PRO: true } }, named: { strings: { APP_NAME: 1 } } } };
      module.exports = {
        output: { publicPath: '/' },
        plugins: [new VariantPlugin({ config, variant: process.env.VARIANT })],
        rules: [{ test: /css$/, use: ['style-loader', 'css-loader', 'sass-loader'] }],
      };`,
  });
  const variant = (VARIANT) => buildInProcess(root, path.join(root, 'config.js'), { VARIANT });
  await variant('named');
  t.deepEqual((await variant('pro')).errors, []);
  const { built, files: output } = await variant('free');
  t.deepEqual(built, ['src/gated.js', 'src/gated.scss']);
  t.notRegex(output['main.js'], /'SECRET'[^]*'SECRET'|\.paid/);
});

test('the report lists branches, strings, files and modules, and is the same on a cached build', async (t) => {
  const root = project(t, files);
  const { report } = (await buildWith(root, 'all', cacheOf(root))).outcome;
  const branch = (file, line, column, condition) => ({
    file,
    line,
    column,
    directive: '#if',
    condition,
    taken: true,
  });
  t.deepEqual(report, {
    version: 1,
    variant: 'all',
    branches: [
      branch('src/_paid.scss', 1, 4, 'PRO'),
      branch('src/either.js', 2, 5, 'PRO || !PRO'),
      branch('src/gated.js', 2, 5, 'PRO'),
    ],
    strings: [{ file: 'src/named.js', key: 'APP_NAME', value: 'Notes', count: 1 }],
    files: [
      { from: 'src/a.png', to: 'other.png' },
      { from: 'src/replaced.js', to: 'other.js' },
    ],
    modules: [
      { from: 'src/logo.js', to: 'brand/logo.js' },
      { from: 'src/_theme.scss', to: 'brand/_theme.scss' },
    ],
  });
  t.deepEqual((await buildWith(root, 'all', cacheOf(root))).outcome.report, report);
});

test('the guard sees cached modules', async (t) => {
  const root = project(t, files);
  const config = configFor(root);
  const options = () => ({ ...extractedStyles(), cache: cacheOf(root) });
  await buildVariant(root, config, 'free', options());
  config.variants.free.forbid = { files: ['src/plain.js', 'src/_quiet.scss', 'src/a.png'] };
  const { errors, built } = await buildVariant(root, config, 'free', options());
  t.deepEqual(
    [built, errors.map((error) => error.split(' ')[0]).sort()],
    [[], ['src/_quiet.scss', 'src/a.png', 'src/plain.js']],
  );
});

test('a string that only a template uses stays used on a rebuild', async (t) => {
  const root = project(t, { 'index.js': '', 'a.html': 'APP_NAME' });
  const config = { variants: { only: { strings: { APP_NAME: 'Notes' } } } };
  const plugins = [new VariantPlugin({ config, variant: 'only' }), new HtmlPlugin({ template: 'a.html' })];
  const compiler = createCompiler(root, { plugins, cache: true });
  t.deepEqual([(await run(compiler)).warnings, (await run(compiler)).warnings], [[], []]);
});
