const crypto = require('node:crypto');
const vm = require('node:vm');
const test = require('ava').default;
const { RuntimeConfigsPlugin } = require('variant-loaders');
const { buildApp, exporting } = require('../../fixtures/lodash-features/app');
const { build } = require('../helpers/build');
const { project } = require('../helpers/project');

// webpack 5.40 hashes with MD4, which Node no longer has.
const { createHash } = crypto;
crypto.createHash = (name, ...rest) => createHash(name === 'md4' ? 'md5' : name, ...rest);

const buildConfigs = (t, host, inline) =>
  build(project(t, { 'index.js': "export { api } from 'config';" }), {
    host,
    plugins: [
      new RuntimeConfigsPlugin({
        request: 'config',
        configs: [{ name: 'live', config: { api: 'API' } }],
        inline,
      }),
    ],
  });

for (const host of ['webpack5-40', 'webpack5-64']) {
  test(`lodash is slimmed on ${host}`, async (t) => {
    const { map } = (await buildApp(t, exporting(['map']), {}, { host })).exports;
    t.deepEqual(map([1], String), ['1']);
    t.throws(() => map([{}], 'a'), { message: /shorthands/ });
  });

  test(`a config is compiled in on ${host}`, async (t) => {
    t.is((await buildConfigs(t, host, 'live')).exports.api, 'API');
  });
}

test('config files work on webpack 5.64', async (t) => {
  const { files } = await buildConfigs(t, 'webpack5-64');
  t.is(
    vm.runInNewContext(`${files['config-live.js']}${files['main.js']}\nmodule.exports.api`, { module: {} }),
    'API',
  );
});

test('config files on webpack 5.40 are an error that names the lowest version', async (t) => {
  await t.throwsAsync(buildConfigs(t, 'webpack5-40'), {
    message: /RuntimeConfigsPlugin needs webpack 5\.64.*5\.40/,
  });
});
