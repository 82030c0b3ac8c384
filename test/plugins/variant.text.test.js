const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const HtmlWebpackPlugin = require('html-webpack-plugin');
const { VueLoaderPlugin } = require('vue-loader');
const { command, projectWith } = require('../helpers/command');
const { project } = require('../helpers/project');
const read = require('../helpers/readers');
const { buildOnly, extractedStyles } = require('../helpers/variants');

const NAME = 'O\'Reilly "R&D" <Labs> C:\\new ${1+1}';

test('text arrives in a script, JSON, a page, a partial, an image and a component', async (t) => {
  const root = project(t, {
    'index.js': `require('./a.scss'); require('./a.svg');
      module.exports = [APP, 'api.APP', require('./a.json').a, require('./A.vue').default.render().children];`,
    'a.json': '{ "a": "APP" }',
    'a.scss': "@use 'part';",
    '_part.scss': "a { content: 'APP' }",
    'a.svg': '<text>APP</text>',
    'A.vue': '<template><p>APP</p></template>',
    'index.html': '<title>APP</title>',
  });
  const styles = extractedStyles();
  const { exports, files, warnings } = await buildOnly(
    root,
    { text: { APP: NAME } },
    {
      externals: { vue: 'commonjs vue' },
      output: { ...styles.output, assetModuleFilename: '[name][ext]' },
      rules: [
        ...styles.rules,
        { test: /\.svg$/, type: 'asset/resource' },
        { test: /\.vue$/, loader: 'vue-loader', options: { isServerBuild: false } },
      ],
      plugins: [
        ...styles.plugins,
        new VueLoaderPlugin(),
        new HtmlWebpackPlugin({ template: 'index.html', inject: false }),
      ],
    },
  );
  t.deepEqual([exports, warnings], [[NAME, `api.${NAME}`, NAME, NAME], []]);
  t.is(read.element(files['index.html']).text, NAME);
  t.is(read.css(files['main.css']), NAME);
  t.is(read.xml(files['a.svg']).text, NAME);
});

test('a cached module is rebuilt when text changes or a key moves there, and the report lists the key', async (t) => {
  const root = project(t, {
    'index.js': "module.exports = require('./a');",
    'a.js': "module.exports = 'APP';",
  });
  const report = path.join(root, '../report.json');
  const cache = { type: 'filesystem', cacheDirectory: path.join(root, '../cache') };
  const buildWith = (settings) => buildOnly(root, settings, { cache, report });

  t.like(await buildWith({ strings: { APP: 'a\\u0009b' } }), { exports: 'a\tb' });
  t.like(await buildWith({ text: { APP: 'a\\u0009b' } }), {
    exports: 'a\\u0009b',
    built: ['a.js'],
    warnings: [],
  });
  t.like(await buildWith({ text: { APP: NAME } }), { exports: NAME, built: ['a.js'] });
  t.like(await buildWith({ text: { APP: NAME } }), { exports: NAME, built: [] });
  t.deepEqual(JSON.parse(fs.readFileSync(report)).strings, [
    { file: 'a.js', key: 'APP', value: NAME, count: 1 },
  ]);
});

test('export escapes text, and check names what cannot be escaped and what should be text', async (t) => {
  const variants = {
    good: { text: { APP: NAME } },
    bad: { text: { NOTE: '"' }, strings: { APP: 'C:\\new' } },
  };
  const root = projectWith(t, { variants }, { 'a.js': "module.exports = 'api.APP';", 'a.yaml': 'a: NOTE' });

  t.like(await command(root, 'export --variant good --out ../out'), { status: 0 });
  t.is(require(path.join(root, '../out/a.js')), `api.${NAME}`);
  const { status, stdout } = await command(root, 'check');
  t.is(status, 1);
  t.regex(stdout, /a\.yaml:1:4.*NOTE stands in a \.yaml file/);
  t.regex(stdout, /a\.js:1:23.*APP stands in a string.*option text/);
});

test('a key of text that matches nothing is a warning, in a build and in check', async (t) => {
  const settings = { text: { GONE: '' } };
  const root = projectWith(t, { variants: { only: settings } }, { 'index.js': '' });
  t.regex((await buildOnly(root, settings)).warnings[0], /text: GONE matched nothing/);
  t.regex((await command(root, 'check')).stdout, /warning: .*GONE/);
});
