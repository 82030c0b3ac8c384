// Tailwind's plugin inlines imports itself, and keeps what it compiled until a file that it read is newer.
const path = require('node:path');
const test = require('ava').default;
const { readFiles, writeFiles } = require('../helpers/project');
const { eventually, freePort, installed, node, start } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const gated = (free) => `${free}\n/* #if PRO */\n.paid-banner { top: 0 }\n/* #endif */\n`;

const app = (t) =>
  projectWith(t, ['vite', 'tailwindcss', '@tailwindcss/vite'], {
    'package.json': '{ "type": "module" }',
    'variants.config.json': JSON.stringify({
      variants: { acme: { variables: { PRO: false }, overlays: [{ from: 'src', to: 'acme' }] } },
    }),
    'vite.config.js': `
      import tailwind from '@tailwindcss/vite';
      import { variant } from 'variant-loaders/vite';
      export default { plugins: [tailwind(), variant({ variant: 'acme' })] };`,
    'index.html': '<link rel="stylesheet" href="/src/app.css" />',
    'src/app.css':
      '@import "tailwindcss" source(none);\n@import "./theme.css";\n@import "./parts/inner.css";',
    'src/theme.css': '.is-base { top: 1px }',
    'acme/theme.css': '@import "./theme.css";\n.is-acme { top: 2px }',
    'src/parts/inner.css': gated('@source "../pages";\n.is-inner { background: url(./dot.svg) }'),
    'src/parts/dot.svg': '<svg id="is-image"/>',
    'src/pages/home.html': '<p class="underline"></p>',
  });

const vite = (root, ...args) => [installed(root, 'vite/bin/vite.js'), ...args];
const marksIn = (css) => [...new Set(css.match(/\bis-[a-z]+|paid-banner|\.underline/g))].sort();

test("Tailwind builds the variant's stylesheets, with their own relative paths", async (t) => {
  const root = app(t);
  const { ok, log } = await node(root, vite(root, 'build'));
  t.true(ok, log);
  const marks = marksIn(JSON.stringify(readFiles(path.join(root, 'dist'))));
  t.deepEqual(marks, ['.underline', 'is-acme', 'is-base', 'is-image', 'is-inner']);
});

test("Tailwind follows an edit and a new overlay file in Vite's dev server", async (t) => {
  const root = app(t);
  const port = await freePort();
  const server = start(root, vite(root, '--host', '127.0.0.1', '--port', `${port}`, '--strictPort'));
  t.teardown(server.stop);
  const served = async () => marksIn(await (await fetch(`http://127.0.0.1:${port}/src/app.css`)).text());
  const serves = async (mark) =>
    t.true(await eventually(async () => (await served()).includes(mark), true), server.log());
  await serves('is-inner');
  writeFiles(root, { 'src/parts/inner.css': gated('.is-edited { top: 3px }') });
  await serves('is-edited');
  writeFiles(root, { 'acme/parts/inner.css': gated('.is-added { top: 4px }') });
  await serves('is-added');
  // Tailwind's dev server never forgets a class that it has seen.
  t.deepEqual(await served(), ['.underline', 'is-acme', 'is-added', 'is-base']);
});
