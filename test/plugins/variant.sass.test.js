const path = require('node:path');
const test = require('ava').default;
const { VariantPlugin } = require('variant-loaders');
const { thread, watch } = require('../helpers/build');
const { project, writeFiles } = require('../helpers/project');
const { buildOnly, extractedStyles } = require('../helpers/variants');

const GATED_STYLE = '// #if PRO\n.SECRET { top: 0 }\n// #endif\n.kept { top: 0 }\n';
const free = { variables: { PRO: false } };
const brand = { overlays: [{ from: 'src', to: 'brand' }] };
const site = (t, main, files) =>
  project(t, { 'index.js': "require('./src/main.scss');", 'src/main.scss': main, ...files });

async function classesIn(t, root, settings, config = {}) {
  const { errors, warnings, files } = await buildOnly(root, settings, {
    ...extractedStyles(config),
    devtool: 'source-map',
    ...config.webpack,
  });
  t.deepEqual([errors, warnings], [[], []]);
  t.notRegex(Object.values(files).join(), /SECRET/);
  return files['main.css'].match(/(?<=^\.)[\w-]+/gm);
}

for (const [how, main, files] of [
  ['@use', "@use 'part';", { 'src/_part.scss': GATED_STYLE }],
  [
    'a folder that forwards',
    "@use 'lib';",
    { 'src/lib/_index.scss': "@forward '../part.scss';", 'src/part.scss': GATED_STYLE },
  ],
  ['load-css', "@use 'sass:meta'; @include meta.load-css('a b/é');", { 'src/a b/_é.scss': GATED_STYLE }],
  [
    'the indented syntax',
    "@use 'part';",
    { 'src/_part.sass': '// #if PRO\n.SECRET\n  top: 0\n// #endif\n.kept\n  top: 0' },
  ],
]) {
  test(`directives work in a partial loaded by ${how}`, async (t) => {
    t.deepEqual(await classesIn(t, site(t, main, files), free), ['kept']);
  });
}

test("partials found by an alias, a load path and the user's own importer all load", async (t) => {
  const root = site(t, "@use '@/a'; @use 'b'; @use 'own:c'; @use '~library/d';", {
    'src/_a.scss': GATED_STYLE,
    'lib/_b.scss': GATED_STYLE.replace('kept', 'b'),
    'node_modules/library/_d.scss': '.d { top: 0 }',
  });
  const own = {
    canonicalize: (url) => (url.startsWith('own:') ? new URL(url) : null),
    load: () => ({ contents: '.c { top: 0 }', syntax: 'scss' }),
  };
  const config = extractedStyles({
    sassOptions: { sassOptions: () => ({ loadPaths: [path.join(root, 'lib')], importers: [own] }) },
  });
  const { files, errors } = await buildOnly(root, free, {
    ...config,
    resolve: { alias: { '@': path.join(root, 'src') } },
  });
  t.deepEqual([errors, files['main.css'].match(/(?<=^\.)\w+/gm)], [[], ['kept', 'b', 'c', 'd']]);
});

test('strings, files and the asset map reach a partial', async (t) => {
  const root = site(t, "@use 'part';", {
    'src/_part.scss': '.SECRET { top: 0 }',
    'other.scss': "@use 'variant-loaders/assets' as *; .x-NAME { top: asset-url('a') }",
  });
  const settings = {
    strings: { NAME: 'notes' },
    files: { 'src/_part.scss': 'other.scss' },
    sassAssets: { assets: { a: '#a' } },
  };
  t.deepEqual(await classesIn(t, root, settings), ['x-notes']);
});

test("an overlay's partial wins, and falls back to the base for what it lacks", async (t) => {
  const root = site(t, "@use 'theme';", {
    'src/_theme.scss': '.SECRET { top: 0 }',
    'src/_shared.scss': '.shared { top: 0 }',
    'brand/theme.scss': "@use 'shared'; .brand { top: 0 }",
  });
  t.deepEqual(await classesIn(t, root, brand), ['shared', 'brand']);
});

test('a partial that loads the one it covers gets the layer beneath', async (t) => {
  const root = site(t, "@use 'theme';", {
    'src/_theme.scss': '$top: 0 !default; .base { top: $top }',
    'brand/_theme.scss': "@forward '../src/theme' with ($top: 1px); .brand { top: 0 }",
    'season/_theme.scss': "@use 'theme'; .season { top: theme.$top }",
  });
  const overlays = [...brand.overlays, { from: 'src', to: 'season' }];
  t.deepEqual(await classesIn(t, root, { overlays }), ['base', 'brand', 'season']);
});

test('an overlay of the entry stylesheet can load the original', async (t) => {
  const root = site(t, GATED_STYLE, { 'brand/main.scss': "@use '../src/main'; .brand { top: 0 }" });
  t.deepEqual(await classesIn(t, root, { ...free, ...brand }), ['kept', 'brand']);
});

test('a mistake in a partial names its place', async (t) => {
  const { errors } = await buildOnly(
    site(t, "@use 'part';", { 'src/_part.scss': GATED_STYLE }),
    {},
    extractedStyles(),
  );
  t.regex(errors[0], /src\/_part\.scss:1:8 {2}PRO is not defined/);
});

/** Neither our importer nor a served `fs` reaches another process. */
const inWorker = () => ({ rules: [{ test: /scss$/, type: 'asset/source', use: [thread, 'sass-loader'] }] });

for (const [what, files, settings, missed] of [
  ['a directive', { 'src/_part.scss': GATED_STYLE }, free, /its directives/],
  ['an overlay', { 'src/_part.scss': '', 'brand/_part.scss': '' }, brand, /its overlay brand\/_part\.scss/],
]) {
  test(`behind thread-loader, a partial with ${what} is an error, also on a cached build`, async (t) => {
    const root = site(t, "@use 'part';", files);
    for (const round of ['cold', 'cached']) {
      const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
      const { errors } = await buildOnly(root, settings, { ...inWorker(), cache });
      t.regex(errors[0], /^src\/_part\.scss {2}This partial was read without .*modern API/, round);
      t.regex(errors[0], missed, round);
    }
  });
}

test('behind thread-loader, a plain partial builds', async (t) => {
  const { errors } = await buildOnly(
    site(t, "@use 'part';", { 'src/_part.scss': '.a { top: 0 }' }),
    free,
    inWorker(),
  );
  t.deepEqual(errors, []);
});

test("creating and deleting a partial's overlay rebuilds in watch mode", async (t) => {
  const root = site(t, "@use 'part';", { 'src/_part.scss': '.base { top: 0 }', 'brand/readme.txt': '' });
  const styles = extractedStyles();
  const plugins = [
    ...styles.plugins,
    new VariantPlugin({ config: { variants: { brand } }, variant: 'brand' }),
  ];
  const { until } = watch(t, root, { ...styles, plugins, cache: true });
  for (const [content, expected] of [
    [undefined, /\.base/],
    ['.brand { top: 0 }', /\.brand/],
    [null, /\.base/],
  ]) {
    if (content !== undefined) writeFiles(root, { 'brand/_part.scss': content });
    t.deepEqual((await until(({ files }) => expected.test(files['main.css']))).errors, []);
  }
});
