const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { RuntimeConfigsPlugin } = require('variant-loaders');
const configPages = require('../../fixtures/runtime-configs/configPages');
const { browserTest, serve } = require('../helpers/browser');
const { build } = require('../helpers/build');
const { fixture, packageRoot, project } = require('../helpers/project');

const ODD = '</script><!-- "é\u2028';
const configs = [
  { name: 'staging', config: { api: `staging ${ODD}`, seats: 5 } },
  { name: 'live', config: { api: 'live', seats: 50 } },
];

async function buildSite(t, sources, { plugins = [], output, ...config } = {}, list = configs) {
  const { files, errors } = await build(project(t, sources), {
    mode: 'production',
    target: 'web',
    ...config,
    output: { library: undefined, ...output },
    plugins: [new RuntimeConfigsPlugin({ request: 'config', configs: list }), ...plugins],
  });
  t.deepEqual(errors, []);
  return files;
}

/** The page's `result`, or its first uncaught error. */
async function resultOf(t, browser, files, name) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(`${await serve(t, (file) => files[file])}/${name}`);
  const result = await page.evaluate('globalThis.result');
  return errors[0] ?? result;
}

const scripts = (...names) => names.map((name) => `<script src="${name}"></script>`).join('');

test('the recipe in the docs is the one tested here', (t) => {
  const docs = fs.readFileSync(path.join(packageRoot, 'docs/runtime-configs.md'), 'utf8');
  t.true(docs.includes(fs.readFileSync(fixture('runtime-configs/configPages.js'), 'utf8')));
});

for (const module of [false, true]) {
  browserTest(
    `html-webpack-plugin writes a page for each config, output.module ${module}`,
    async (t, browser) => {
      const sources = {
        'index.js':
          "import { api } from 'config'; self.result = import('./lazy').then(({ seats }) => [api, seats]);",
        'lazy.js': "export { seats } from 'config';",
      };
      const scriptLoading = module ? 'module' : 'defer';
      const pages = configs.map(
        ({ name }) => new HtmlWebpackPlugin({ filename: `${name}.html`, configName: name, scriptLoading }),
      );
      const files = await buildSite(t, sources, {
        experiments: { outputModule: module },
        output: { module, filename: '[name].[contenthash].js' },
        optimization: { runtimeChunk: 'single', splitChunks: { chunks: 'all', minSize: 0 } },
        plugins: [...pages, configPages],
      });
      t.is(Object.keys(files).filter((name) => name.startsWith('config-')).length, 2);
      for (const { name, config } of configs) {
        t.deepEqual(await resultOf(t, browser, files, `${name}.html`), [config.api, config.seats]);
      }
    },
  );
}

browserTest('a page needs a config, which may be pasted into it', async (t, browser) => {
  const files = await buildSite(t, { 'index.js': "self.result = require('config').api;" });
  files['bare.html'] = scripts('main.js');
  files['pasted.html'] = `<script>${files['config-staging.js']}</script>${scripts('main.js')}`;
  t.regex(
    await resultOf(t, browser, files, 'bare.html'),
    /before the bundle: config-staging\.js, config-live\.js$/,
  );
  t.is(await resultOf(t, browser, files, 'pasted.html'), `staging ${ODD}`);
});

browserTest('two apps on one page keep their own configs', async (t, browser) => {
  const files = { 'index.html': scripts('a/config-live.js', 'b/config-live.js', 'a/main.js', 'b/main.js') };
  for (const name of ['a', 'b']) {
    const sources = {
      'package.json': JSON.stringify({ name }),
      'index.js': "(self.result ??= []).push(require('config').api);",
    };
    const app = await buildSite(t, sources, {}, [{ name: 'live', config: { api: name } }]);
    for (const [file, content] of Object.entries(app)) files[`${name}/${file}`] = content;
  }
  t.deepEqual(await resultOf(t, browser, files, 'index.html'), ['a', 'b']);
});

const answerOf = (worker) =>
  `self.result = new Promise((done) => { const w = ${worker}; w.onmessage = w.onerror = (e) => done(e.data ?? e.message); });`;
const WORK = "import { seats } from 'config'; postMessage(seats);";

browserTest('a webworker target takes its config from importScripts', async (t, browser) => {
  const files = await buildSite(t, { 'index.js': WORK }, { target: 'webworker' });
  files['start.js'] = "importScripts('config-live.js', 'main.js');";
  files['index.html'] = `<script>${answerOf("new Worker('start.js')")}</script>`;
  t.is(await resultOf(t, browser, files, 'index.html'), 50);
});

browserTest("new Worker(new URL()) loads the page's config", async (t, browser) => {
  const files = await buildSite(t, {
    'index.js': `const name = document.querySelector('script[src*="config-"]').src;
      ${answerOf("new Worker(new URL('./worker.js', import.meta.url), { name })")}`,
    'worker.js': "importScripts(self.name); import(/* webpackMode: 'eager' */ './work.js');",
    'work.js': WORK,
  });
  files['index.html'] = scripts('config-staging.js', 'main.js');
  t.is(await resultOf(t, browser, files, 'index.html'), 5);
});
