const test = require('ava').default;
const { pre, sassRule, watch } = require('../helpers/build');
const { GATED, project, writeFiles } = require('../helpers/project');

/** Changes files step by step, and waits each time for the build that shows the change. */
async function follow(t, root, config, steps) {
  const { until } = watch(t, root, { cache: true, ...config });
  for (const [files, expected] of steps) {
    writeFiles(root, files);
    const seen = (result) => result.errors[0] ?? result.exports;
    t.regex(seen(await until((result) => expected.test(seen(result)))), expected);
  }
}

for (const host of ['webpack5', 'webpack4', 'rspack']) {
  test(`${host}: a required replacement is missing, then malformed, then right`, async (t) => {
    const rules = [
      pre('ifdef', { PRO: false }),
      pre('file-replace', { replacement: 'b.js', condition: 'always' }),
    ];
    await follow(t, project(t, { 'index.js': '' }), { host, rules }, [
      [{}, /does not exist/],
      [{ 'b.js': '/// #if PRO' }, /b\.js:1:5 {2}#if is never closed/],
      [{ 'b.js': GATED }, /^free$/],
    ]);
  });
}

// webpack 4's watcher misses files in new folders, and some deletions.
for (const host of ['webpack5', 'rspack']) {
  const sassRules = (options) => [pre('sass-asset-map', options, /scss$/), sassRule];
  const site = (t) =>
    project(t, {
      'index.js': "module.exports = require('./a.scss');",
      'a.scss': 'a { b: asset-url("x.png") }',
    });

  test(`${host}: a replacement is created, edited and deleted`, async (t) => {
    const root = project(t, { 'index.js': "module.exports = 'own';" });
    await follow(t, root, { host, rules: [pre('file-replace', { replacement: 'brand/index.js' })] }, [
      [{}, /^own$/],
      [{ 'brand/index.js': "module.exports = 'created';" }, /^created$/],
      [{ 'brand/index.js': "module.exports = 'edited';" }, /^edited$/],
      [{ 'brand/index.js': null }, /^own$/],
    ]);
  });

  test(`${host}: a manifest is created, half written, finished and deleted`, async (t) => {
    await follow(t, site(t), { host, rules: sassRules({ manifest: 'm.json' }) }, [
      [{}, /does not exist/],
      [{ 'm.json': '{"x.png":"/1"}' }, /url\("\/1"\)/],
      [{ 'm.json': '{"x.png":' }, /not valid JSON/],
      [{ 'm.json': '{"x.png":"/2"}' }, /url\("\/2"\)/],
      [{ 'm.json': null }, /does not exist/],
    ]);
  });

  test(`${host}: a globbed asset is created, edited and deleted`, async (t) => {
    const options = { files: '*.png', context: 'img', filename: '[md5:hash:hex:4].[ext]' };
    await follow(t, site(t), { host, rules: sassRules(options) }, [
      [{}, /Unknown asset/],
      [{ 'img/y.png': 'y' }, /nearest names are: y\.png/],
      [{ 'img/x.png': 'a' }, /url\("0cc1\.png"\)/],
      [{ 'img/x.png': 'b' }, /url\("92eb\.png"\)/],
      [{ 'img/x.png': null }, /Unknown asset/],
    ]);
  });
}
