const test = require('ava').default;
const { build, sassRule, use } = require('../helpers/build');
const { orders } = require('../helpers/orders');
const { fixture } = require('../helpers/project');

const loaders = [
  use('file-replace', { replacement: '[path][name].pro.[ext]' }),
  use('ifdef', { variables: { TRIAL: false } }),
  use('string-replace', { values: { APP_NAME: 'Notes' } }),
  use('filename-injector', {}),
  use('sass-asset-map', { assets: { 'logo.svg': '/logo.1.svg' } }),
];

test('all five loaders give the same build in each of the 120 orders', async (t) => {
  for (const order of orders(loaders)) {
    const rules = [{ enforce: 'pre', use: order.toReversed() }, sassRule];
    const { exports, files, warnings } = await build(fixture('chain'), { rules, devtool: 'source-map' });
    const title = order.map(({ loader }) => loader).join(' → ');
    t.deepEqual(exports.plan, { limit: 'none', name: 'Notes', file: 'plan.js' }, title);
    t.regex(exports.css, /^b \{\s+content: "Notes";\s+background: url\("\/logo\.1\.svg"\);\s+\}$/, title);
    t.notRegex(Object.values(files).join(), /SECRET|ORIGINAL/, title);
    t.deepEqual(warnings, [], title);
  }
});
