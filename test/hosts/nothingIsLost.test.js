// The hosts for which we write or delete output. test/promises has the same for the commands.
const path = require('node:path');
const test = require('ava').default;
const { editions } = require('../helpers/command');
const { GATED, readFiles } = require('../helpers/project');
const { stopAtRandomPoints } = require('../helpers/stoppedWriter');
const { PACKAGES, SETTINGS } = require('./conformance/nextCommand');
const { installed, node } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const PAGE = '<p>free</p>\n<!-- #if PRO -->\n<p>SECRET</p>\n<!-- #endif -->\n';
const OPTIONS = "{ variant: 'free', report: 'report.json' }";
const variants = (free) => ({ 'variants.config.json': JSON.stringify(editions({ free })) });
const OVERLAID = variants({ overlays: [{ from: 'src', to: 'brand' }] });

const esbuildProject = (t, settings, files, before = '') =>
  projectWith(t, ['esbuild'], {
    ...variants(),
    'src/index.js': GATED,
    'src/other.js': GATED,
    'build.js': `require('esbuild').build({
      entryPoints: ['src/index.js', 'src/other.js'], ${settings},
      plugins: [${before} require('variant-loaders/esbuild').variant(${OPTIONS})],
    }).catch(() => process.exit(1));`,
    ...files,
  });

const viteProject = (t, outDir, files) =>
  projectWith(t, ['vite'], {
    ...variants(),
    'index.html': '<p>app</p>',
    'public/a.html': PAGE,
    'public/b/c.txt': 'text',
    'vite.config.mjs': `import { variant } from 'variant-loaders/vite';
      export default { plugins: [variant(${OPTIONS})], build: { outDir: '${outDir}', emptyOutDir: false } };`,
    ...files,
  });
const VITE = [path.join(__dirname, 'node_modules/vite/bin/vite.js'), 'build', '--configLoader', 'native'];

async function refuses(t, root, args, message) {
  const before = readFiles(root);
  const { ok, log } = await node(root, args);
  t.false(ok, log);
  t.regex(log, message);
  t.deepEqual(readFiles(root), before);
}

test('esbuild, stopped anywhere, leaves no half file', (t) =>
  stopAtRandomPoints(t, {
    create: () => esbuildProject(t, "outdir: 'dist'", { 'dist/index.js': 'an earlier build' }),
    args: ['build.js'],
    runs: 5,
  }));

test("Vite's public files, stopped anywhere, leave no half file", (t) =>
  stopAtRandomPoints(t, { create: () => viteProject(t, 'dist'), args: VITE, runs: 4 }));

test('esbuild does not write over a source', (t) =>
  refuses(t, esbuildProject(t, "outdir: 'src'"), ['build.js'], /src\/index\.js {2}The output would replace/));

for (const [place, before] of Object.entries({ first: '', second: "{ name: 'other', setup() {} }," })) {
  test(`esbuild does not write over the original of an overlay, with our plugin ${place}`, (t) => {
    const files = { ...OVERLAID, 'brand/index.js': '', 'brand/other.js': '' };
    return refuses(
      t,
      esbuildProject(t, "outdir: 'src'", files, before),
      ['build.js'],
      /src\/(index|other)\.js {2}/,
    );
  });
}

test('esbuild writes over its input under allowOverwrite', async (t) => {
  const root = esbuildProject(t, "outdir: 'src', allowOverwrite: true");
  t.true((await node(root, ['build.js'])).ok);
  t.notRegex(readFiles(root)['src/index.js'], /SECRET/);
});

test('Vite leaves a public file alone when the output folder is the public one', (t) =>
  refuses(t, viteProject(t, 'public'), VITE, /public\/a\.html {2}.*output folder is the public folder/));

test('Vite does not copy an output folder within the public one into itself', async (t) => {
  const root = viteProject(t, 'public/build', { 'public/build/old.txt': 'earlier' });
  const { ok, log } = await node(root, VITE);
  t.true(ok, log);
  const written = Object.keys(readFiles(path.join(root, 'public/build')));
  t.deepEqual(written, ['a.html', 'b/c.txt', 'index.html', 'old.txt']);
});

test('Rsbuild leaves a public file alone when the output folder is the public one', (t) => {
  const root = projectWith(t, ['@rsbuild/core'], {
    ...variants(),
    'src/index.js': '',
    'public/a.html': PAGE,
    'rsbuild.config.mjs': `import { variant } from 'variant-loaders/rsbuild';
      export default { plugins: [variant(${OPTIONS})], output: { distPath: { root: 'public' }, cleanDistPath: false } };`,
  });
  const args = [installed(root, '@rsbuild/core/bin/rsbuild.js'), 'build'];
  return refuses(t, root, args, /public\/a\.html {2}.*output folder is the public folder/);
});

test('a failed Next.js build that does not clean its folder deletes only what it wrote there', async (t) => {
  const root = projectWith(t, PACKAGES, {
    ...variants({ forbid: { text: ['Enterprise'] } }),
    'package.json': '{}',
    'next.config.js': `const settings = { ...${JSON.stringify(SETTINGS)}, cleanDistDir: false };
      module.exports = require('variant-loaders/next').withVariant(settings, { variant: 'free' });`,
    'pages/index.js': 'export default function Page() { return <p>Enterprise</p>; }',
    '.next/static/mine.txt': 'mine',
  });
  const { ok, log } = await node(root, [installed(root, 'next/dist/bin/next'), 'build'], {
    NEXT_TELEMETRY_DISABLED: '1',
  });
  t.false(ok, log);
  t.regex(log, /"Enterprise", which variant "free" forbids/);
  t.deepEqual(readFiles(path.join(root, '.next/static')), { 'mine.txt': 'mine' });
});
