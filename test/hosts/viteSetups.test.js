// Set-ups in which Vite, or a plugin, takes another way to a file than an import.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default.serial;
const { browserTest } = require('../helpers/browser');
const { readFiles, writeFiles } = require('../helpers/project');
const { eventually, freePort, installed, node, start } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const OVERLAYS = [
  { from: 'src', to: 'acme/src' },
  { from: 'public', to: 'acme/public' },
];
const block = (text) => `/* #if PRO */\n${text}\n/* #endif */\n`;

/** `variant` adds to the variant, `settings` to Vite's config, and `plugins` to its plugins. */
function app(t, files, { variant, packages = [], head = '', plugins = '', settings = '' } = {}) {
  return projectWith(t, ['vite', ...packages], {
    'package.json': '{ "type": "module" }',
    'variants.config.json': JSON.stringify({ variants: { acme: { variables: { PRO: false }, ...variant } } }),
    'vite.config.js': `import fs from 'node:fs';
      import { variant } from 'variant-loaders/vite';
      ${head}
      export default { plugins: [variant({ variant: 'acme' }), ${plugins}], ${settings} };`,
    'index.html': '<div id="app"></div><script type="module" src="/src/main.js"></script>',
    'src/main.js': '',
    'public/.keep': '',
    'acme/src/.keep': '',
    'acme/public/.keep': '',
    ...files,
  });
}

const vite = (root, ...args) => [installed(root, 'vite/bin/vite.js'), ...args];
const outputOf = (root) => Object.values(readFiles(path.join(root, 'dist'))).join('\n');
const printed = async (root, file) => (await node(root, [file])).log.trim();
const LIBRARY = "build: { lib: { entry: 'src/main.js', fileName: 'main', formats: ['es'] } }";

async function build(t, root, ...args) {
  const { ok, log } = await node(root, vite(root, 'build', ...args));
  t.true(ok, log);
  return outputOf(root);
}

async function refused(t, root, ...messages) {
  const { ok, log } = await node(root, vite(root, 'build'));
  t.false(ok, log);
  for (const message of messages) t.regex(log, message);
  return log;
}

async function serve(t, root, command = 'dev') {
  const port = await freePort();
  const server = start(root, vite(root, command, '--host', '127.0.0.1', '--port', `${port}`, '--strictPort'));
  t.teardown(server.stop);
  const url = `http://127.0.0.1:${port}`;
  const isUp = () => fetch(url).then(Boolean, () => /error/i.test(server.log()));
  await eventually(isUp, true);
  return { url, log: server.log, get: async (name) => (await fetch(url + name)).text() };
}

test('a host from an ignored .env is no leak of a block that has a URL on it', async (t) => {
  const root = app(t, {
    '.gitignore': '.env\n',
    '.env': 'VITE_HOST=https://api.shop-example.test',
    'src/main.js': `fetch(import.meta.env.VITE_HOST + '/items');\n${block("fetch('https://api.shop-example.test/billing');")}`,
  });
  t.regex(await build(t, root), /shop-example\.test\/items/);
});

test('a stylesheet that is linked with media is the overlay, without its blocks', async (t) => {
  const files = {
    'index.html': '<link rel="stylesheet" media="print" href="/src/print.css">',
    'src/print.css': '.is-base { top: 0 }',
    'acme/src/print.css': `.is-acme { top: 0 }\n${block('.is-paid { top: 0 }')}`,
  };
  const root = app(t, files, {
    variant: { overlays: OVERLAYS },
    settings: 'build: { assetsInlineLimit: 0 }',
  });
  t.deepEqual((await build(t, root)).match(/is-\w+/g), ['is-acme']);
});

test("Sass's loadPaths, Less's paths and Stylus give the variant's partials", async (t) => {
  const files = {
    'src/main.js': "import './a.scss';\nimport './b.less';\nimport './c.styl';",
    'src/a.scss': "@use 'plan';\n@use 'own';\n.sass { order: plan.$seats; top: own.$top }",
    'src/lib/_plan.scss': `$seats: 1;\n${block('$seats: 50;')}`,
    'acme/src/lib/_own.scss': '$top: 7px;',
    'src/b.less': "@import 'limits';\n.less { order: @seats }",
    'src/lib/limits.less': `@seats: 2;\n${block('@seats: 50;')}`,
    'src/c.styl': "@import 'lib/sizes'\n.stylus\n  order seats\n",
    'src/lib/sizes.styl': 'seats = 40\n',
    'acme/src/lib/sizes.styl': `seats = 3\n${block('seats = 50')}`,
  };
  const root = app(t, files, {
    variant: { overlays: OVERLAYS },
    packages: ['sass', 'less', 'stylus'],
    settings:
      "css: { preprocessorOptions: { scss: { loadPaths: ['src/lib'] }, less: { paths: ['src/lib'] } } }",
  });
  t.deepEqual((await build(t, root)).match(/(?:order|top):\w+/g), [
    'order:1',
    'top:7px',
    'order:2',
    'order:3',
  ]);
});

test("a plugin's load and transform hooks read the variant's files", async (t) => {
  const files = {
    'src/main.js': "import a from './a.part';\nconsole.log(a, INLINED);",
    'src/a.part': `let plan = 'free';\n${block("plan = 'paid';")}export default plan;`,
    'src/name.txt': 'base',
    'acme/src/name.txt': 'acme',
  };
  const root = app(t, files, {
    variant: { overlays: OVERLAYS },
    plugins: `{
      name: 'reading',
      load: (id) => (id.endsWith('.part') ? fs.promises.readFile(id, 'utf8') : null),
      transform: (code) => code.replace('INLINED', () => JSON.stringify(fs.readFileSync('src/name.txt', 'utf8'))),
    }`,
    settings: LIBRARY,
  });
  await build(t, root);
  t.is(await printed(root, 'dist/main.js'), 'free acme');
});

test("a paid file's declarations that vite-plugin-dts writes fail the build", async (t) => {
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "types": [], "lib": ["es5"] }, "include": ["src"] }',
    'src/main.js': "export { free } from './free';",
    'src/free.ts': 'export const free = 1;',
    'src/pro/sync.ts': "export const licence = 'Enterprise licence';",
  };
  const root = app(t, files, {
    variant: { forbid: { files: ['src/pro/**'] } },
    packages: ['vite-plugin-dts', 'typescript'],
    head: "import dts from 'vite-plugin-dts';",
    plugins: 'dts()',
    settings: LIBRARY,
  });
  await refused(t, root, /src\/pro\/sync\.ts/, /variant-loaders run/);
});

test("a URL that Tailwind takes from a forbidden file's class fails the build", async (t) => {
  const files = {
    'src/main.js': "import './app.css';",
    'src/app.css': '@import "tailwindcss/utilities" source("./");',
    'src/pro/banner.js': "export default 'bg-[url(https://cdn.shop-example.test/paid-banner.png)]';",
  };
  const root = app(t, files, {
    variant: { forbid: { files: ['src/pro/**'] } },
    packages: ['tailwindcss', '@tailwindcss/vite'],
    head: "import tailwind from '@tailwindcss/vite';",
    plugins: 'tailwind()',
  });
  await refused(t, root, /src\/pro\/banner\.js/, /variant-loaders run/);
  writeFiles(root, { 'src/pro/banner.js': "export default 'underline';" });
  await build(t, root);
});

const KIT = {
  'node_modules/kit/package.json':
    '{ "name": "kit", "version": "1.0.0", "type": "module", "main": "index.js" }',
  'node_modules/kit/index.js': "export { default } from './name.js';",
  'node_modules/kit/name.js': "export default 'base';",
  'acme/kit/name.js': "export default 'acme';",
  'src/main.js': "import name from 'kit';\nconsole.log(name);",
};
const KIT_OVERLAY = { overlays: [{ from: 'kit', to: 'acme/kit' }] };

test('an overlay of an installed package reaches the server, built or in dev', async (t) => {
  const dev = `import { createServer } from 'vite';
    const server = await createServer({ logLevel: 'error', server: { middlewareMode: true, ws: false } });
    await server.ssrLoadModule('/src/main.js');
    await server.close();`;
  const root = app(t, { ...KIT, 'dev.js': dev }, { variant: KIT_OVERLAY });
  await build(t, root, '--ssr', 'src/main.js');
  t.is(await printed(root, 'dist/main.js'), 'acme');
  t.is(await printed(root, 'dev.js'), 'acme');
});

test('on the server, a package that imports an overlaid one gets the overlay, and a CommonJS one is refused', async (t) => {
  const manifest = (name, type) =>
    JSON.stringify({ name, type, main: 'index.js', dependencies: { kit: '1' } });
  const files = {
    ...KIT,
    'package.json': '{ "type": "module", "dependencies": { "forms": "1", "legacy": "1" } }',
    'node_modules/forms/package.json': manifest('forms', 'module'),
    'node_modules/forms/index.js': "export { default } from 'kit';",
    'node_modules/legacy/package.json': manifest('legacy', 'commonjs'),
    'node_modules/legacy/index.js': "module.exports = require('kit');",
    'src/main.js': "import name from 'forms';\nconsole.log(name);",
    'src/legacy.js': "import 'legacy';",
    'dev.js': `import { createServer } from 'vite';
      const server = await createServer({ logLevel: 'silent', server: { middlewareMode: true, ws: false } });
      await server.ssrLoadModule('/src/main.js');
      await server.ssrLoadModule('/src/legacy.js').catch((error) => console.log(error.message));
      await server.close();`,
  };
  const log = await printed(app(t, files, { variant: KIT_OVERLAY }), 'dev.js');
  t.regex(log, /^acme\nnode_modules\/legacy\/index\.js {2}This file is CommonJS/);
});

test('a build finds a suffixed file, and a suffixed index', async (t) => {
  const files = {
    'src/main.js': "import a from './a';\nimport b from './b';\nconsole.log(a, b);",
    'src/a.js': "export default 'plain';",
    'src/a.ios.js': "export default 'ios';",
    'src/b/index.js': "export default 'plain';",
    'src/b/index.ios.js': "export default 'ios';",
  };
  const root = app(t, files, { variant: { suffixes: ['.ios'] }, settings: LIBRARY });
  await build(t, root);
  t.is(await printed(root, 'dist/main.js'), 'ios ios');
});

test('an overlaid package that the config keeps external is refused', async (t) => {
  const settings = "ssr: { external: ['kit'] }, build: { ssr: 'src/main.js' }";
  await refused(t, app(t, KIT, { variant: KIT_OVERLAY, settings }), /kit.*external/);
});

browserTest(
  "an overlay of an installed package follows an edit, and shares the app's modules",
  async (t, browser) => {
    const overlay = (word) =>
      `import { state } from '../../src/state.js';\nexport default () => '${word} ' + state.user;`;
    const files = {
      ...KIT,
      'acme/kit/name.js': overlay('one'),
      'src/state.js': "export const state = { user: 'nobody' };",
      'src/main.js': `import name from 'kit';
      import { state } from './state.js';
      state.user = 'Ada';
      document.querySelector('#app').textContent = name();`,
    };
    const root = app(t, files, { variant: KIT_OVERLAY });
    const { url, log } = await serve(t, root);
    const page = await browser.newPage();
    await page.goto(url);
    const shows = async (text) => t.is(await eventually(() => page.textContent('#app'), text), text, log());
    await shows('one Ada');
    writeFiles(root, { 'acme/kit/name.js': overlay('two') });
    await shows('two Ada');
  },
);

for (const [way, settings] of Object.entries({
  'an alias': "resolve: { alias: { '@': import.meta.dirname + '/src' } }",
  "tsconfig's paths": 'resolve: { tsconfigPaths: true }',
})) {
  test(`a file that only the overlay has is found through ${way}`, async (t) => {
    const files = {
      ...(way !== 'an alias' && {
        'tsconfig.json': '{ "compilerOptions": { "allowJs": true, "paths": { "@/*": ["./src/*"] } } }',
      }),
      'src/main.js': "import own from '@/own';\nconsole.log(own);",
      'acme/src/own.js': "export default 'acme';",
    };
    const root = app(t, files, { variant: { overlays: OVERLAYS }, settings: `${settings}, ${LIBRARY}` });
    await build(t, root);
    t.is(await printed(root, 'dist/main.js'), 'acme');
  });
}

test('one instance of the plugin serves each environment of a builder', async (t) => {
  const files = {
    'src/main.js': "import css from './main.scss?inline';\nconsole.log(css.trim());",
    'src/main.scss': "@use './size';",
    'src/_size.scss': 'a { order: 1 }',
    'acme/src/_size.scss': 'a { order: 2 }',
    'build.js': `import { createBuilder } from 'vite';
      import { variant } from 'variant-loaders/vite';
      const environment = (name) => ({ build: { outDir: 'dist/' + name, rolldownOptions: { input: 'src/main.js' } } });
      const builder = await createBuilder({
        configFile: false,
        plugins: [variant({ variant: 'acme' })],
        environments: { client: environment('client'), ssr: environment('ssr') },
        builder: {},
      });
      await Promise.all(Object.values(builder.environments).map((one) => builder.build(one)));`,
  };
  const root = app(t, files, { variant: { overlays: OVERLAYS }, packages: ['sass'] });
  const { ok, log } = await node(root, ['build.js']);
  t.true(ok, log);
  t.deepEqual(outputOf(root).match(/order: ?\d/g), ['order:2', 'order:2']);
});

test('a public file that only the overlay has gets the base', async (t) => {
  const files = {
    'index.html': '<img src="/own.png"><script type="module" src="/src/main.js"></script>',
    'src/main.js': `import './a.css';
      import url from '/own.png';
      console.log(url, new URL('/own.png', import.meta.url));`,
    'src/a.css': 'a { background: url(/own.png) }',
    'acme/public/own.png': 'image',
  };
  const root = app(t, files, { variant: { overlays: OVERLAYS }, settings: "base: '/shop/'" });
  t.deepEqual((await build(t, root)).match(/[\w/]*own\.png/g), Array(4).fill('/shop/own.png'));
  const { get } = await serve(t, root);
  for (const name of ['', 'src/a.css']) t.regex(await get(`/shop/${name}`), /\/shop\/own\.png/);
  t.is(await get('/shop/own.png'), 'image');
});

test("a swap applies to a file that the config's own extensions find", async (t) => {
  const files = {
    'src/main.js': "import pay from './pay';\nconsole.log(pay);",
    'src/pay.js': "export default 'plain';",
    'src/pay.web.js': "export default 'web';",
    'src/none.js': "export default 'swapped';",
  };
  const root = app(t, files, {
    variant: { swaps: [{ file: 'src/pay.web.js', to: './src/none.js' }] },
    settings: `resolve: { extensions: ['.web.js', '.js'] }, ${LIBRARY}`,
  });
  await build(t, root);
  t.is(await printed(root, 'dist/main.js'), 'swapped');
});

test('vite preview needs no variant', async (t) => {
  const root = app(t, {
    'variants.config.json': '{ "variants": { "free": {}, "pro": {} } }',
    'vite.config.js':
      "import { variant } from 'variant-loaders/vite';\nexport default { plugins: [variant()] };",
    'dist/index.html': 'built',
  });
  t.is(await (await serve(t, root, 'preview')).get('/'), 'built');
});

test('new URL() with a name that no layer has does not throw', async (t) => {
  const files = {
    'src/main.js': `const flag = (name) => new URL(\`./flags/\${name}.svg\`, import.meta.url).href;
      console.log(flag('own').includes('acme'), flag('unknown').endsWith('undefined'));`,
    'src/flags/de.svg': '<svg id="base"/>',
    'acme/src/flags/own.svg': '<svg id="acme"/>',
  };
  const root = app(t, files, { variant: { overlays: OVERLAYS }, settings: LIBRARY });
  await build(t, root);
  t.is(await printed(root, 'dist/main.js'), 'true true');
});

test("Vue's overlaid template is rendered on the server", async (t) => {
  const files = {
    'src/main.js': `import { createSSRApp } from 'vue';
      import { renderToString } from 'vue/server-renderer';
      import App from './App.vue';
      console.log(await renderToString(createSSRApp(App)));`,
    'src/App.vue': '<template src="./app.html"></template>',
    'src/app.html': '<p>base</p>',
    'acme/src/app.html': '<p>acme</p>',
  };
  const root = app(t, files, {
    variant: { overlays: OVERLAYS },
    packages: ['vue', '@vitejs/plugin-vue'],
    head: "import vue from '@vitejs/plugin-vue';",
    plugins: 'vue()',
  });
  await build(t, root, '--ssr', 'src/main.js');
  t.is(await printed(root, 'dist/main.js'), '<p>acme</p>');
});

test('a root that is spelled through a link has not moved', async (t) => {
  const root = app(t, { 'src/main.js': block("console.log('SECRET');") });
  fs.symlinkSync(root, `${root}-link`);
  t.notRegex(await build(t, root, `${root}-link`), /SECRET/);
});

test("a missing overlay is told in Vite's words", async (t) => {
  const root = app(t, {}, { variant: { overlays: [{ from: 'src', to: 'brands/acme' }] } });
  t.notRegex(await refused(t, root, /'brands\/acme' is neither a folder/), /webpack|ModuleSwapPlugin/);
});

test('a forbidden public file gets a remedy that works', async (t) => {
  const forbid = { files: ['public/pro/**'] };
  const files = { 'public/pro/guide.pdf': 'paid guide' };
  const log = await refused(t, app(t, files, { variant: { forbid } }), /public\/pro\/guide\.pdf/);
  t.notRegex(log, /import/);
  const [, file] = /\{ file: '(.*?)', to: false \}/.exec(log);
  t.notRegex(await build(t, app(t, files, { variant: { forbid, swaps: [{ file, to: false }] } })), /paid/);
});

test('each overlaid public file is read a fixed number of times, however many have its size', async (t) => {
  const images = (folder, word) =>
    Array.from({ length: 200 }, (_, index) => [
      `${folder}/${index}.png`,
      `\0${word}${1000 + index}`.repeat(40),
    ]);
  const root = app(t, Object.fromEntries([...images('public', 'base'), ...images('acme/public', 'acme')]), {
    variant: { overlays: OVERLAYS },
    head: `let reads = 0;
      const { readFileSync } = fs;
      fs.readFileSync = (file, ...rest) => ((reads += String(file).endsWith('.png')), readFileSync(file, ...rest));
      process.on('exit', () => console.log('reads', reads));`,
  });
  const { ok, log } = await node(root, vite(root, 'build'));
  t.true(ok, log);
  const reads = Number(/reads (\d+)/.exec(log)[1]);
  t.true(reads >= 200 && reads <= 200 * 10, log);
});

test("an overlay's class that the tsconfig does not include is a warning, whose remedy works", async (t) => {
  const tsconfig = (...include) =>
    JSON.stringify({ compilerOptions: { useDefineForClassFields: false }, include });
  const files = {
    'tsconfig.json': tsconfig('src'),
    'src/main.js': "import './store';",
    'src/store.ts': '',
    'acme/src/store.ts': 'class Store { size: number }\nconsole.log(Object.keys(new Store()).length);',
  };
  const root = app(t, files, { variant: { overlays: [OVERLAYS[0]] }, settings: LIBRARY });
  const logOf = async () => (await node(root, vite(root, 'build'))).log;
  t.regex(
    await logOf(),
    /acme\/src\/store\.ts {2}No tsconfig with useDefineForClassFields .* Add acme\/src to/,
  );
  t.is(await printed(root, 'dist/main.js'), '1');
  writeFiles(root, { 'tsconfig.json': tsconfig('src', 'acme/src') });
  t.notRegex(await logOf(), /No tsconfig/);
  t.is(await printed(root, 'dist/main.js'), '0');
});
