// What the conformance suite does not cover: several entries, and other plugins.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const esbuild = require('esbuild');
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
