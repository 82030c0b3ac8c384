const assert = require('node:assert/strict');
const path = require('node:path');
const test = require('ava').default;
const CopyPlugin = require('copy-webpack-plugin');
const fc = require('fast-check');
const HtmlPlugin = require('html-webpack-plugin');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { EsbuildPlugin } = require('esbuild-loader');
const { project } = require('../helpers/project');
const { forAll } = require('../helpers/properties');
const { copyingPlugin, unknownLoader } = require('../helpers/unknownTools');
const { buildVariant } = require('../helpers/variants');

const extract = MiniCssExtractPlugin.loader;
const LANGUAGES = {
  js: { comment: ['/// ', ''], say: (word) => `console.log('${word}');` },
  css: { comment: ['/* ', ' */'], say: (word) => `a::after { content: '${word}'; }` },
  html: { comment: ['<!-- ', ' -->'], say: (word) => `<p>${word}</p>` },
};
const stylesheet =
  (extension, loaders, at = '@import') =>
  (name, folder) => ({
    files: { [`${folder}/main.${extension}`]: `${at} './${name}';` },
    imports: `main.${extension}`,
    use: [extract, ...loaders],
  });
const inlining = (options) => (name, folder) => ({
  files: { [`${folder}/main.js`]: `INLINE('${name}')` },
  imports: 'main.js',
  use: [unknownLoader(options)],
});
const postcssImport = {
  loader: 'postcss-loader',
  options: { postcssOptions: { config: false, plugins: [require('postcss-import')()] } },
};

/** Each gives the way by which a file reaches the output: [extension, whether we serve it, the set-up]. */
const READERS = {
  script: ['js', true, (name) => ({ imports: name })],
  cssLoader: ['css', true, stylesheet('css', [{ loader: 'css-loader', options: { importLoaders: 1 } }])],
  sass: ['scss', true, stylesheet('scss', ['css-loader', 'sass-loader'], '@use')],
  less: ['less', true, stylesheet('less', ['css-loader', 'less-loader'])],
  copy: [
    'js',
    true,
    (name, folder) => ({ plugin: new CopyPlugin({ patterns: [{ from: `${folder}/${name}`, to: folder }] }) }),
  ],
  page: [
    'html',
    true,
    (name, folder) => ({
      plugin: new HtmlPlugin({ template: `${folder}/${name}`, filename: `${folder}.html` }),
    }),
  ],
  loaderFs: ['js', true, inlining({ through: 'this.fs', strips: true })],
  postcssImport: ['css', true, stylesheet('css', ['css-loader', postcssImport])],
  declaring: ['js', true, inlining({ declares: true, minifies: true })],
  silent: ['js', true, inlining({ strips: true })],
  notServed: ['js', false, inlining({ through: 'descriptor', minifies: true })],
  rereading: [
    'js',
    true,
    (name) => ({ imports: name, use: [unknownLoader({ again: true, minifies: true })] }),
  ],
  plugin: [
    'html',
    false,
    (name, folder) => ({
      plugin: copyingPlugin(`${folder}/${name}`, `${folder}.txt`, (bytes) =>
        bytes.toString().replace(/<!--.*?-->/g, ''),
      ),
    }),
  ],
};

const readers = (names) =>
  fc.array(
    fc.record({
      reader: fc.constantFrom(...names),
      how: fc.constantFrom('block', 'else', 'files', 'overlay', 'forbidden'),
    }),
    { minLength: 1, maxLength: 3 },
  );
const served = Object.keys(READERS).filter((name) => READERS[name][1]);
const generated = fc.record({
  // One leak fails the whole build, and would hide a second that the audit misses.
  parts: fc.oneof(
    readers(served),
    readers(Object.keys(READERS).filter((name) => !served.includes(name))).map((all) => all.slice(0, 1)),
  ),
  devtool: fc.constantFrom(false, 'source-map', 'inline-source-map', 'eval', 'eval-source-map'),
  minifies: fc.boolean(),
  cache: fc.boolean(),
});

function writeProject(t, parts) {
  const files = { 'brand/.keep': '' };
  const free = { variables: { PRO: false }, files: {}, overlays: [], forbid: { files: [] } };
  const setUps = parts.map(({ reader, how }, index) => {
    const [extension, , setUp] = READERS[reader];
    const [folder, name] = [`part${index}`, `file.${extension}`];
    const { comment, say } = LANGUAGES[extension] ?? LANGUAGES.css;
    const [file, secret, open] = [`${folder}/${name}`, say(`MARKER_${index}`), say(`open ${index}`)];
    const directive = (words) => `${comment[0]}#${words}${comment[1]}`;
    files[file] =
      {
        block: [open, directive('if PRO'), secret, directive('endif')],
        else: [open, directive('if !PRO'), directive('else'), secret, directive('endif')],
      }[how]?.join('\n') ?? secret;
    if (how === 'files' || how === 'overlay') files[`brand/${file}`] = open;
    if (how === 'files') free.files[file] = `brand/${file}`;
    if (how === 'overlay') free.overlays.push({ from: folder, to: `brand/${folder}` });
    if (how === 'forbidden') free.forbid.files.push(file);
    Object.assign(files, setUp(name, folder).files);
    return () => ({ folder, ...setUp(name, folder) });
  });
  const imports = setUps.map((setUp) => setUp()).filter((one) => one.imports);
  files['index.js'] = imports.map((one) => `require('./${one.folder}/${one.imports}');`).join('\n');
  return {
    root: project(t, files),
    setUps,
    config: { variants: { free, pro: { variables: { PRO: true } } } },
  };
}

/** All files as text, with what they hold in base64. */
const deployed = (files) =>
  Object.values(files)
    .flatMap((text) => [
      text,
      ...[...text.matchAll(/base64,([\w+/]+)/g)].map(([, data]) => Buffer.from(data, 'base64').toString()),
    ])
    .join('\n');

test('what a variant excludes does not ship, whichever tool reads it', (t) =>
  forAll(t, generated, 24, async ({ parts, devtool, minifies, cache }) => {
    const { root, setUps, config } = writeProject(t, parts);
    const buildAs = (variant) => {
      const tools = setUps.map((setUp) => setUp());
      return buildVariant(root, config, variant, {
        devtool,
        optimization: { minimize: minifies, minimizer: [new EsbuildPlugin({ css: true })] },
        cache: cache && { type: 'filesystem', cacheDirectory: path.join(root, '../cache') },
        plugins: [new MiniCssExtractPlugin(), ...tools.flatMap(({ plugin }) => plugin ?? [])],
        rules: tools.flatMap(({ folder, use }) => (use ? { test: new RegExp(`${folder}[\\\\/]`), use } : [])),
      });
    };
    const pro = await buildAs('pro');
    assert.deepEqual(pro.errors, []);
    for (const index of parts.keys()) assert.match(deployed(pro.files), new RegExp(`MARKER_${index}`));

    const { errors, files } = await buildAs('free');
    assert.doesNotMatch(deployed(files), /MARKER/);
    if (parts.every(({ reader, how }) => READERS[reader][1] && how !== 'forbidden'))
      assert.deepEqual(errors, []);
    if (errors.length > 0) assert.deepEqual(files, {});
  }));
