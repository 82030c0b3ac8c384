const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const test = require('ava').default;
const { openVariant, VariantPlugin } = require('variant-loaders');
const { build, watch } = require('../helpers/build');
const { command, editions } = require('../helpers/command');
const { GATED, project, writeFiles } = require('../helpers/project');

const json = JSON.stringify(editions());
const typed = `import { defineVariants, type VariantsConfig } from 'variant-loaders';
const config: VariantsConfig = ${json};
export default defineVariants(config);`;

for (const [extension, source, more] of [
  ['js', `module.exports = ${json}`],
  ['js', `export default ${json}`, { 'package.json': '{ "type": "module" }' }],
  ['cjs', `module.exports = ${json}`],
  [
    'mjs',
    `import config from './shared.mjs'; export default config;`,
    { 'shared.mjs': `export default ${json}` },
  ],
  ['ts', typed],
  ['mts', typed],
  ['json', json],
]) {
  test(`the plugin and the command find variants.config.${extension}${more ? ' as an ES module' : ''}`, async (t) => {
    const root = project(t, { 'index.js': GATED, [`variants.config.${extension}`]: source, ...more });
    t.is(
      openVariant({ context: root, variant: 'free' }).read('index.js').toString().trim(),
      "module.exports = 'free';",
    );
    const { files } = await build(root, { plugins: [new VariantPlugin({ variant: 'pro' })] });
    t.regex(files['main.js'], /SECRET/);
    t.like(await command(root, 'show index.js', { env: { VARIANT: 'free' } }), { status: 0, stderr: '' });
  });
}

test('with no options, the plugin takes the name from VARIANT, and says which names there are', async (t) => {
  const root = project(t, {
    'src/index.js': GATED,
    'variants.config.json': json,
    'webpack.config.js':
      "module.exports = { mode: 'none', plugins: [new (require('variant-loaders').VariantPlugin)()] };",
  });
  const webpack = (VARIANT) =>
    promisify(execFile)(process.execPath, [require.resolve('webpack/bin/webpack')], {
      cwd: root,
      env: { ...process.env, VARIANT },
    });
  await webpack('free');
  t.notRegex(fs.readFileSync(path.join(root, 'dist/main.js'), 'utf8'), /SECRET/);
  const { stderr } = await t.throwsAsync(webpack(undefined));
  t.regex(stderr, /No variant was chosen\. The variants are: free, pro\./);
  t.notRegex(stderr, /\n\s+at /);
});

test('context says where the config and its paths start', async (t) => {
  const config = editions({ free: { overlays: [{ from: 'src', to: 'brand' }] } });
  const root = project(t, {
    'variants.config.json': JSON.stringify(config),
    'src/index.js': GATED,
    'brand/index.js': GATED.replace('free', 'brand'),
  });
  const plugins = [new VariantPlugin({ variant: 'free', context: '..' })];
  t.is((await build(path.join(root, 'src'), { plugins })).exports, 'brand');
});

for (const [what, files, message] of [
  ['no config', {}, /has no variants\.config.*Create one/],
  [
    'two configs',
    { 'variants.config.js': '', 'variants.config.ts': '' },
    /^Both .*config\.js and .*config\.ts exist\. Choose one/,
  ],
  [
    'a config that throws',
    { 'variants.config.ts': "throw new Error('no token')" },
    /variants\.config\.ts cannot be loaded: no token\. Correct/,
  ],
  ['a config that exports nothing', { 'variants.config.js': '' }, /It exports no config/],
]) {
  test(`${what} gets a short message`, async (t) => {
    const root = project(t, files);
    t.throws(() => openVariant({ context: root, variant: 'free' }), { name: 'VariantError', message });
    const { status, stderr } = await command(root, 'check');
    t.deepEqual([status, stderr.trim().split('\n').length], [2, 1]);
  });
}

test('top-level await works in the command, and the plugin says what to do', async (t) => {
  const root = project(t, {
    'index.js': GATED,
    'variants.config.mjs': `export default await Promise.resolve(${json});`,
  });
  t.is((await command(root, 'check')).status, 0);
  t.throws(() => openVariant({ context: root, variant: 'free' }), {
    message: /top-level await.*pass it as config/,
  });
});

test('in watch mode an edit of the config, or of a file that it loads, asks for a restart and writes nothing', async (t) => {
  const root = project(t, {
    'index.js': GATED,
    'variants.config.js': "module.exports = require('./editions.json')",
    'editions.json': json,
  });
  const { until } = watch(t, root, { plugins: [new VariantPlugin({ variant: 'free' })] });
  await until();
  writeFiles(root, { 'editions.json': `${json} `, 'index.js': "module.exports = 'edited';" });
  const { errors, files } = await until((result) => result.errors.length > 0);
  t.regex(errors.join(), /editions\.json {2}The variants config has changed.*Restart/);
  t.notRegex(files['main.js'], /edited/);
});

test('defaultVariant is used where no variant is named, and the trees of run are no sources', async (t) => {
  const root = project(t, {
    'index.js': GATED,
    '.variants/free/broken.js': '// #if PRO\n',
    'variants.config.json': JSON.stringify(editions({ defaultVariant: 'pro', keepIgnored: ['generated'] })),
  });
  t.is(openVariant({ context: root }).name, 'pro');
  t.regex((await command(root, 'show index.js')).stdout, /SECRET/);
  t.notRegex((await command(root, 'show index.js', { env: { VARIANT: 'free' } })).stdout, /SECRET/);
  t.is((await command(root, 'check')).status, 0);
  t.throws(() => openVariant({ config: editions({ defaultVariant: 'fre' }), variant: 'pro' }), {
    message: /defaultVariant is "fre", which does not exist.*Did you mean free\?/,
  });
});
