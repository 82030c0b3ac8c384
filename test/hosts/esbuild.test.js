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

const LIMITS = {
  'src/pro/limits.ts': 'export const SEATS = 42; export enum Tier { Gold = 7 } export const SHARED = 5;',
  'src/free.ts': 'export const SHARED = 3;',
  'src/all.ts': "export { SEATS, Tier } from './pro/limits'; export const one = () => 1;",
};

for (const [main, constant] of [
  ["import { SEATS } from './all'; console.log(SEATS);", 'SEATS'],
  ["import * as all from './all'; console.log(all.Tier.Gold);", 'Tier'],
  ["import { one } from './all'; import { SHARED } from './free'; console.log(one(), SHARED); // no SEATS"],
]) {
  test(`a forbidden file that esbuild drops ${constant ? `warns of its inlined ${constant}` : 'raises no alarm'}`, async (t) => {
    const root = project(t, { ...LIMITS, 'src/main.ts': main });
    const forbidding = { variants: { free: { forbid: { files: ['src/pro/**'] } } } };
    const plugins = [variant({ config: forbidding, variant: 'free' })];
    const { warnings } = await build(root, { entryPoints: ['src/main.ts'], minify: true, plugins });
    t.deepEqual(
      warnings.map(({ text }) => /src\/main\.ts uses its constant (\w+)/.exec(text)?.[1]),
      constant ? [constant] : [],
    );
  });
}
