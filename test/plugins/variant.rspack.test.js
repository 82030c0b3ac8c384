const test = require('ava').default;
const { GATED, project } = require('../helpers/project');
const { buildOnly } = require('../helpers/variants');

const buildFree = (t, files, settings, config) =>
  buildOnly(project(t, files), { variables: { PRO: false }, ...settings }, { host: 'rspack', ...config });

test("the variant's steps run before a compiler that has `enforce: 'pre'`", async (t) => {
  const rules = [{ enforce: 'pre', loader: 'esbuild-loader' }];
  const files = {
    'index.js': "module.exports = require('./a') + require('./b');",
    'a.js': GATED,
    'b.js': '',
    'c.js': GATED,
  };
  const { exports, warnings } = await buildFree(t, files, { files: { 'b.js': 'c.js' } }, { rules });
  t.deepEqual([exports, warnings], ['freefree', []]);
});

test('an `experiments.cache` that is left from Rspack 1 is ignored, as Rspack 2 ignores it', async (t) => {
  const config = { cache: true, experiments: { cache: { type: 'persistent' } } };
  t.is((await buildFree(t, { 'index.js': GATED }, {}, config)).exports, 'free');
});

test("another tool's fence is a warning, and an invisible character does not hide a directive", async (t) => {
  const files = {
    'index.js': "module.exports = require('./a'); require('./b');",
    'a.js': GATED.replaceAll('#', '\u200b#'),
    'b.js': '///: BEGIN:ONLY_INCLUDE_IF(PRO)\nvoid 0;\n///: END:ONLY_INCLUDE_IF\n',
  };
  const { exports, warnings } = await buildFree(t, files);
  t.is(exports, 'free');
  t.regex(warnings.join(), /b\.js:1[^]*#if PRO/);
});
