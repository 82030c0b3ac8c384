// What the conformance suite does not cover: a browser, frameworks, and other kinds of build.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { browserTest } = require('../helpers/browser');
const { readFiles, writeFiles } = require('../helpers/project');
const { eventually, freePort, installed, node, start } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const VARIANTS = {
  variants: {
    acme: {
      variables: { PRO: false },
      text: { NAME: 'R&D <Labs>' },
      overlays: [{ from: 'src', to: 'acme' }],
    },
  },
};

const gated = (open, close, free, pro) =>
  `${open} #if PRO ${close}\n${pro}\n${open} #else ${close}\n${free}\n${open} #endif ${close}\n`;
const script = (free, pro = "import 'SECRET';") => gated('///', '', free, pro);
const style = (free) => gated('/*', '*/', free, '.SECRET { top: 0 }');

/** `plugin` is the package of one more plugin, and `settings` is more of Vite's config. */
function app(t, files, { packages = [], plugin, settings = '' } = {}) {
  return projectWith(t, ['vite', ...packages, ...(plugin ? [plugin] : [])], {
    'package.json': '{ "type": "module" }',
    'variants.config.json': JSON.stringify(VARIANTS),
    'vite.config.js': `
      import { variant } from 'variant-loaders/vite';
      ${plugin ? `import other from '${plugin}';` : 'const other = () => [];'}
      export default { plugins: [other(), variant({ variant: 'acme' })], ${settings} };`,
    'index.html': '<div id="app"></div><script type="module" src="/src/main.js"></script>',
    'acme/.keep': '',
    ...files,
  });
}

const vite = (root, ...args) => [installed(root, 'vite/bin/vite.js'), ...args];

async function build(t, root, ...args) {
  const { ok, log } = await node(root, vite(root, 'build', '--sourcemap', ...args));
  t.true(ok, log);
  t.notRegex(JSON.stringify(readFiles(path.join(root, 'dist'))), /SECRET/);
}

/** Opens the app from the dev server, or as `vite preview` serves it. */
async function open(t, browser, root, command = 'dev') {
  const port = await freePort();
  const server = start(root, vite(root, command, '--host', '127.0.0.1', '--port', `${port}`, '--strictPort'));
  t.teardown(server.stop);
  const url = `http://127.0.0.1:${port}/`;
  t.is(await eventually(async () => (await fetch(url)).status, 200), 200, server.log());
  const page = await browser.newPage();
  const messages = [];
  page.on('console', (message) => messages.push(message.text()));
  await page.goto(url);
  const sees = async (ask, expected) =>
    t.deepEqual(await eventually(ask, expected), expected, server.log() + messages.join('\n'));
  if (command === 'dev') await sees(() => messages.includes('[vite] connected.'), true);
  const evaluates = (code, expected) => sees(() => page.evaluate(code), expected);
  return {
    page,
    evaluates,
    shows: (text) => evaluates("document.querySelector('#app').innerText.trim()", text),
    hasWidth: (selector, width) =>
      evaluates(`getComputedStyle(document.querySelector('${selector}')).width`, width),
  };
}

browserTest('edits are hot updates, and a new overlay file reloads the page', async (t, browser) => {
  const part = (code) => script(`${code}\nimport.meta.hot.accept();`);
  const shown = (value) => `document.querySelector('#app').textContent = ${value};`;
  const root = app(
    t,
    {
      'src/main.js': "import './main.scss';\nimport './view.js';",
      'src/view.js': part(`import name from './name.js';\n${shown('`one ${name}`')}`),
      'src/name.js': "export default 'base';",
      'acme/name.js': "import base from './name.js';\nexport default `acme ${base}`;",
      'src/main.scss': "@use './size';",
      'src/_size.scss': '#app { width: 1px }',
      'acme/_size.scss': style('#app { width: 100px }'),
    },
    { packages: ['sass'] },
  );
  const { page, evaluates, shows, hasWidth } = await open(t, browser, root);
  await shows('one acme base');
  await hasWidth('#app', '100px');
  await page.evaluate('window.state = "kept"');

  writeFiles(root, { 'src/view.js': part(`import name from './name.js';\n${shown('`two ${name}`')}`) });
  await shows('two acme base');
  writeFiles(root, { 'acme/name.js': "import base from './name.js';\nexport default `NAME ${base}`;" });
  await shows('two R&D <Labs> base');
  writeFiles(root, { 'src/name.js': "export default 'beneath';" });
  await shows('two R&D <Labs> beneath');
  writeFiles(root, { 'acme/_size.scss': style('#app { width: 200px }') });
  await hasWidth('#app', '200px');
  await evaluates('window.state', 'kept');

  writeFiles(root, { 'acme/view.js': part(shown("'overlay'")) });
  await shows('overlay');
});

browserTest('the dev server gives any name from a module that is swapped for nothing', async (t, browser) => {
  const root = app(t, {
    'variants.config.json': JSON.stringify({
      variants: { acme: { swaps: [{ request: 'tracker', to: false }] } },
    }),
    'src/main.js': `import tracker, { send, stop as halt } from 'tracker';
      document.querySelector('#app').textContent = [tracker, send, halt].map((value) => typeof value);`,
  });
  await (await open(t, browser, root)).shows('object,undefined,undefined');
});

const vueComponent = (word) => `<script setup>
import { ref } from 'vue';
${script('const count = ref(0);')}</script>
<template>
${gated('<!--', '-->', `<button @click="count++">${word} NAME {{ count }}</button>`, '<p>SECRET</p>')}</template>
<style scoped>
${style('button { width: 150px }')}</style>
`;

const reactComponent = (word) => `import { useState } from 'react';
import './app.css';
${script('')}
export default function App() {
  const [count, setCount] = useState(0);
  return <div>
${gated('{/*', '*/}', `<button onClick={() => setCount(count + 1)}>${word} NAME {count}</button>`, '<p>SECRET</p>')}</div>;
}
`;

const FRAMEWORKS = {
  Vue: {
    setup: { plugin: '@vitejs/plugin-vue', packages: ['vue'] },
    file: 'App.vue',
    component: vueComponent,
    main: "import { createApp } from 'vue';\ncreateApp(App).mount('#app');",
  },
  React: {
    setup: { plugin: '@vitejs/plugin-react', packages: ['react', 'react-dom'] },
    file: 'App.jsx',
    component: reactComponent,
    main: `import { createElement } from 'react';
      import { createRoot } from 'react-dom/client';
      createRoot(document.querySelector('#app')).render(createElement(App));`,
  },
};

for (const [name, { setup, file, component, main }] of Object.entries(FRAMEWORKS)) {
  const files = {
    'src/main.js': `import App from './${file}';\n${main}`,
    'src/app.css': style('button { width: 150px }'),
    [`src/${file}`]: component('base'),
    [`acme/${file}`]: component('one'),
  };

  browserTest(
    `${name}: an overlay's component keeps its state over a hot update, and builds`,
    async (t, browser) => {
      const root = app(t, files, setup);
      const dev = await open(t, browser, root);
      await dev.shows('one R&D <Labs> 0');
      await dev.hasWidth('button', '150px');
      await dev.page.click('button');
      writeFiles(root, { [`acme/${file}`]: component('two') });
      await dev.shows('two R&D <Labs> 1');

      await build(t, root);
      const built = await open(t, browser, root, 'preview');
      await built.shows('two R&D <Labs> 0');
      await built.hasWidth('button', '150px');
    },
  );
}

browserTest("Vue: the files that a component names with src are the variant's", async (t, browser) => {
  const template = (word) =>
    gated('<!--', '-->', `<button>${word} NAME {{ seats }}</button>`, '<p>SECRET</p>');
  const files = {
    'src/main.js': `import App from './App.vue';\n${FRAMEWORKS.Vue.main}`,
    'src/App.vue':
      '<script src="./app.js"></script><template src="./app.html"></template><style scoped src="./app.css"></style>',
    'src/app.js': `let seats;\n${script('seats = 1;', 'seats = 50;')}export default { data: () => ({ seats }) };`,
    'src/app.html': template('base'),
    'acme/app.html': template('one'),
    'src/app.css': '',
    'acme/app.css': style('button { width: 150px }'),
  };
  const root = app(t, files, FRAMEWORKS.Vue.setup);
  await build(t, root);
  for (const command of ['dev', 'preview']) {
    const page = await open(t, browser, root, command);
    await page.shows('one R&D <Labs> 1');
    await page.hasWidth('button', '150px');
  }
});

browserTest(
  "the dev server gives the variant of a file that another plugin's load reads",
  async (t, browser) => {
    const root = app(t, {
      'vite.config.js': `import fs from 'node:fs';
      import { variant } from 'variant-loaders/vite';
      const reading = { name: 'reading', load: (id) => (id.endsWith('main.js') ? fs.readFileSync(id, 'utf8') : null) };
      export default { plugins: [reading, variant({ variant: 'acme' })] };`,
      'src/main.js': script("document.querySelector('#app').textContent = 'NAME';"),
    });
    await (await open(t, browser, root)).shows('R&D <Labs>');
  },
);

const PRINTING = {
  'src/main.js': script("import name from './name.js';\nconsole.log(name, 'NAME');"),
  'src/name.js': "export default 'base';",
  'acme/name.js': "export default 'acme';",
};
const LIBRARY = {
  settings: "build: { lib: { entry: 'src/main.js', fileName: 'main', formats: ['es', 'cjs'] } }",
};
const printed = async (root, file) => (await node(root, [file])).log.trim();

test('an SSR build is of the variant', async (t) => {
  const root = app(t, PRINTING);
  await build(t, root, '--ssr', 'src/main.js');
  t.is(await printed(root, 'dist/main.js'), 'acme R&D <Labs>');
});

test('a library is of the variant in each format', async (t) => {
  const root = app(t, PRINTING, LIBRARY);
  await build(t, root);
  for (const file of ['dist/main.js', 'dist/main.cjs']) t.is(await printed(root, file), 'acme R&D <Labs>');
});

test("the manifest lists an overlay's entry under the original's path too", async (t) => {
  const root = app(
    t,
    { ...PRINTING, 'acme/main.js': "console.log('overlay');" },
    { settings: "build: { manifest: true, rolldownOptions: { input: 'src/main.js' } }" },
  );
  await build(t, root);
  const manifest = JSON.parse(readFiles(path.join(root, 'dist/.vite'))['manifest.json']);
  t.is(await printed(root, `dist/${manifest['src/main.js'].file}`), 'overlay');
});

test('url() in an imported stylesheet that has directives starts at that stylesheet', async (t) => {
  const partial = (image) => style(`a { background: url(./${image}.svg) }`);
  const root = app(
    t,
    {
      'src/main.js': "import './main.css';\nimport './main.scss';",
      'src/main.css': "@import './parts/one.css';",
      'src/main.scss': "@use './parts/two';",
      'src/parts/one.css': partial('one'),
      'src/parts/_two.scss': partial('two').replace('a {', 'b {'),
      'src/parts/one.svg': '<svg id="first"/>',
      'src/parts/two.svg': '<svg id="SECRET"/>',
      'acme/parts/two.svg': '<svg id="second"/>',
    },
    { packages: ['sass'] },
  );
  await build(t, root);
  t.regex(JSON.stringify(readFiles(path.join(root, 'dist'))), /first.*second/);
});

test('with a plugin of SvelteKit, a route that only an overlay has is an error', async (t) => {
  const root = app(t, {
    'vite.config.js': `import { variant } from 'variant-loaders/vite';
      export default { plugins: [{ name: 'vite-plugin-sveltekit-setup' }, variant({ variant: 'acme' })] };`,
    'src/routes/+page.svelte': 'base',
    'acme/routes/+page.svelte': 'covers',
    'acme/routes/shop/+page.svelte': 'adds',
  });
  const { ok, log } = await node(root, vite(root, 'build'));
  t.false(ok);
  t.deepEqual(log.match(/\S+(?= +is a route)/g), ['acme/routes/shop/+page.svelte']);
});

test('a build finds the overlay however an import spells its way there', async (t) => {
  const requests = [
    './short',
    './folder',
    './flat',
    './link.js',
    './up/inner/child.js',
    '@theme',
    '#mode',
    './typed.js',
  ];
  const covered = [
    'short.js',
    'folder/index.js',
    'linked.js',
    'up/index.js',
    'aliased.js',
    'mapped.js',
    'typed.ts',
  ];
  const inLayer = (folder, names) =>
    names.map((name) => [`${folder}/${name}`, `export default '${folder}';`]);
  const root = app(
    t,
    {
      ...Object.fromEntries([
        ...inLayer('src', [...covered, 'flat/index.js']),
        ...inLayer('acme', [...covered, 'flat.js']),
      ]),
      'package.json': '{ "type": "module", "imports": { "#mode": "./src/mapped.js" } }',
      'src/up/inner/child.js': "export { default } from '..';",
      'src/main.js':
        requests.map((request, index) => `import value${index} from '${request}';\n`).join('') +
        `console.log([${requests.map((_, index) => `value${index}`)}].join());`,
    },
    {
      settings: `${LIBRARY.settings}, resolve: { alias: { '@theme': import.meta.dirname + '/src/aliased.js' } }`,
    },
  );
  fs.symlinkSync('linked.js', path.join(root, 'src/link.js'));
  await build(t, root);
  t.is(await printed(root, 'dist/main.js'), requests.map(() => 'acme').join());
});
