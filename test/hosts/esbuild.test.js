// What the conformance suite does not cover: several entries, and other plugins.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const esbuild = require('esbuild');
const { openVariant } = require('../../dist');
const { variant } = require('../../dist/hosts/esbuild');
const { project, readFiles } = require('../helpers/project');
const { filesIn, node } = require('./conformance/processes');

const config = { variants: { acme: { variables: { PRO: false }, overlays: [{ from: 'src', to: 'acme' }] } } };
const ours = () => variant({ config, variant: 'acme' });
const build = (root, options) =>
  esbuild.build({ absWorkingDir: root, bundle: true, outdir: 'dist', logLevel: 'silent', ...options });

test("an entry that an overlay covers keeps its output's name", async (t) => {
  const root = project(t, {
    'src/one.js': "console.log('one');",
    'src/pages/two.js': "console.log('base');",
    'acme/pages/two.js': "console.log('acme');",
  });
  await build(root, { entryPoints: ['src/one.js', 'src/pages/two.js'], plugins: [ours()] });
  t.deepEqual(Object.keys(readFiles(path.join(root, 'dist'))), ['one.js', 'pages/two.js']);
  t.is((await node(root, ['dist/pages/two.js'])).log, 'acme\n');
});

const reader = {
  name: 'reader',
  setup: ({ onLoad }) => onLoad({ filter: /\.part$/ }, (file) => ({ contents: fs.readFileSync(file.path) })),
};

for (const place of ['before', 'after']) {
  test(`a block that a plugin listed ${place} ours loads raw fails the build, and leaves no output`, async (t) => {
    const root = project(t, {
      'src/main.js': "import './a.part';",
      'src/a.part': "/// #if PRO\nconsole.log('only for those who pay');\n/// #endif\n",
      'acme/.keep': '',
    });
    const plugins = place === 'before' ? [reader, ours()] : [ours(), reader];
    await t.throwsAsync(build(root, { entryPoints: ['src/main.js'], plugins }), {
      message: /src\/a\.part:1/,
    });
    t.deepEqual(filesIn(root, 'dist'), []);
  });
}

test('a block with no word of its own fails the build if a plugin loads it raw, and not if it asks the view', async (t) => {
  const root = project(t, {
    'src/a.part':
      "route('/tabs');\n/// #if PRO\nroute('/tabs/tabs');\n/// #endif\nlisten(server, backlog);\n",
  });
  const options = { config: { variants: { free: { variables: { PRO: false } } } }, variant: 'free' };
  const buildWith = (plugin) =>
    build(root, { entryPoints: ['src/a.part'], plugins: [variant(options), plugin] });
  const loading = (contentsOf) => ({
    name: 'loading',
    setup: ({ onLoad }) => onLoad({ filter: /\.part$/ }, (file) => ({ contents: contentsOf(file.path) })),
  });
  const stripping = (file) => fs.readFileSync(file, 'utf8').replace(/\/\/\/.*/g, '');
  await t.throwsAsync(buildWith(loading(stripping)), {
    message: /src\/a\.part:2:5 {2}This block is in the output/,
  });
  t.deepEqual((await buildWith(loading(() => 'console.log(1)'))).warnings, []);
  const view = openVariant({ ...options, context: root });
  t.deepEqual((await buildWith(loading((file) => view.read(file)))).warnings, []);
});
