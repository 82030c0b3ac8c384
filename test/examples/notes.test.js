const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');
const test = require('ava').default;
const { browserTest, serve } = require('../helpers/browser');
const { packageRoot, project, readFiles } = require('../helpers/project');

const example = path.join(packageRoot, 'examples/notes');
const out = fs.mkdtempSync(path.join(os.tmpdir(), 'variant-loaders-example-'));
let sourcesBefore, printed, files;

// As `npm start`, into another folder.
test.before(() => {
  sourcesBefore = readFiles(example);
  const env = { ...process.env, ASSET_MANIFEST: path.join(out, 'assets/manifest.json') };
  const run = (...args) =>
    execFileSync(process.execPath, [...args, '--env', `out=${out}`], { cwd: example, env, encoding: 'utf8' });
  run(require.resolve('webpack/bin/webpack'), '--config', 'webpack.assets.config.js');
  printed = run(
    path.join(packageRoot, 'dist/cli/index.js'),
    'build',
    '--webpack-config',
    'webpack.variants.config.js',
  );
  files = readFiles(out);
});
test.after.always(() => fs.rmSync(out, { recursive: true }));

test('the build names the folder of each edition, and finds nothing', (t) => {
  t.regex(printed, /^(?:(free|pro|acme): built .* kB in .*\1, no findings\n){3}Built 3 of 3/);
});

test('the build writes to no source file', (t) => t.deepEqual(readFiles(example), sourcesBefore));

test('paid code is in the pro edition and in no file of the free one', (t) => {
  for (const paid of ['downloadMarkdown', 'text/markdown', 'Export as Markdown', '#export', 'caches.open']) {
    const editions = Object.keys(files).flatMap((name) =>
      files[name].includes(paid) ? name.split('/')[0] : [],
    );
    t.deepEqual([...new Set(editions)], ['acme', 'pro'], paid);
  }
});

test('the service worker is stamped', (t) =>
  t.regex(files['acme/service-worker.js'], /Acme Memos, version 1/));

test('the plain rules give the same pages as variants.config.js', async (t) => {
  const other = project(t, {});
  fs.cpSync(path.join(out, 'assets'), path.join(other, 'assets'), { recursive: true });
  const configOf = require(path.join(example, 'webpack.config.js'));
  const editions = ['free', 'pro', 'acme'];
  const stats = await promisify(require('webpack'))(
    editions.map((variant) => configOf({ variant, out: other })),
  );
  t.false(stats.hasErrors() || stats.hasWarnings(), stats.toString('errors-warnings'));

  // Hashes differ, as an overlay's file has its own path and a replacement keeps the original's.
  const withoutHash = (text) => text.replace(/app\.[\da-f]{8}/g, 'app');
  const pages = (all) =>
    Object.entries(all)
      .filter(([name]) => !/^assets|\.map$/.test(name))
      .map((entry) => entry.map(withoutHash))
      .sort();
  t.deepEqual(pages(readFiles(other)), pages(files));
});

browserTest('each edition shows its text, logo and background', async (t, browser) => {
  const origin = await serve(t, (name) => files[name]);
  for (const [edition, name, plan, logo, background] of [
    ['free', 'Notes', 'Free plan: 3 of 5 notes', 'Notes logo', 'dots'],
    ['pro', 'Notes Pro', 'Pro plan: 3 of unlimited notes', 'Notes logo', 'dots'],
    ['acme', 'Acme Memos', 'Pro plan: 3 of unlimited notes', 'Acme logo', 'grid'],
  ]) {
    const page = await browser.newPage();
    const messages = [];
    page.on('console', (message) => messages.push(message.text()));
    page.on('pageerror', (error) => t.fail(error.message));
    await page.goto(`${origin}/${edition}/index.html`);
    await page.fill('input', 'A third note');
    await page.press('input', 'Enter');

    t.is(await page.textContent('h1'), name);
    t.is(await page.textContent('#plan'), plan);
    t.is(await page.innerText('footer'), `${name}, version 1.4.0`);
    t.is(await page.isVisible('#export'), edition !== 'free');
    t.true(messages.includes(`[src/index.ts] ${name} started`));

    const download = async (url) => (await fetch(url)).text();
    const logoUrl = await page.$eval('#logo', (image) => image.decode().then(() => image.src));
    t.true((await download(logoUrl)).includes(logo));
    const image = await page.$eval(':root', (root) => globalThis.getComputedStyle(root).backgroundImage);
    t.regex(image, new RegExp(`/assets/${background}\\.[\\da-f]{8}\\.svg"`));
    t.is(await download(image.split('"')[1]), sourcesBefore[`assets/${background}.svg`]);
  }
});
