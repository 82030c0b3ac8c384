const test = require('ava').default;
const { editions } = require('../helpers/command');
const { project } = require('../helpers/project');
const { buildVariant } = require('../helpers/variants');

const files = {
  'index.js': "/// #if PRO\nrequire('./pro/a.js');\nconsole.log('IN_BLOCK');\n/// #endif\n",
  'pro/a.js': "module.exports = 'IN_FILE';",
  'pro/b.js': '',
  'webpack.config.js': "module.exports = { text: { NOWHERE: 'x' } };",
};

test('under strict, a shared setting that only dropped code uses is no mistake', async (t) => {
  const base = { text: { IN_BLOCK: 'a', IN_FILE: 'b' }, files: { 'pro/a.js': 'pro/b.js' } };
  const { errors, warnings } = await buildVariant(
    project(t, files),
    editions({ strict: true, base }),
    'free',
  );
  t.deepEqual([...errors, ...warnings], []);
});

test('a shared key that no source holds, and a key of its own that the variant drops, are warnings', async (t) => {
  const config = editions({ base: { text: { NOWHERE: 'a' } }, free: { text: { IN_BLOCK: 'b' } } });
  const { warnings } = await buildVariant(project(t, files), config, 'free');
  t.deepEqual(
    warnings.map((warning) => /text: (\w+) matched nothing/.exec(warning)[1]),
    ['NOWHERE', 'IN_BLOCK'],
  );
});
