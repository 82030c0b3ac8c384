const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const test = require('ava').default;
const webpack = require('webpack');
const { rebuiltIn, webpackConfig, webpackProject } = require('../../helpers/buildCommand');
const { command, editions } = require('../../helpers/command');
const { GATED, readFiles } = require('../../helpers/project');

const config = {
  base: { variables: { PRO: false }, strings: { APP_NAME: 'Notes' }, define: { SEATS: 1 } },
  variants: {
    free: { forbid: { files: ['src/pro.js'], text: ['SECRET'] } },
    pro: { variables: { PRO: true }, define: { SEATS: 50 } },
    acme: { extends: 'pro', strings: { APP_NAME: 'Acme' }, overlays: [{ from: 'src', to: 'acme' }] },
  },
};

const files = {
  'webpack.config.js': `
    const CopyPlugin = require('copy-webpack-plugin');
    const HtmlPlugin = require('html-webpack-plugin');
    const Extract = require('mini-css-extract-plugin');
    const { VariantPlugin } = require('variant-loaders');
    module.exports = ({ variant }, { mode }) => ({
      devtool: mode === 'production' ? 'source-map' : 'eval-source-map',
      output: { path: __dirname + '/dist/' + variant, filename: '[name].[contenthash].js' },
      module: { rules: [
        { test: /\\.css$/, use: [Extract.loader, 'css-loader'] },
        { test: /\\.svg$/, type: 'asset/resource' },
      ] },
      plugins: [
        new VariantPlugin({ variant }),
        new Extract({ filename: '[name].[contenthash].css' }),
        new HtmlPlugin({ template: 'src/index.html', title: variant }),
        new CopyPlugin({ patterns: ['src/about.txt'] }),
      ],
    });`,
  'src/index.html': `<title><%= htmlWebpackPlugin.options.title %></title><h1>APP_NAME</h1>
    <!-- #if PRO -->\n<p>SECRET</p>\n<!-- #endif -->\n<img src="<%= require('./logo.svg') %>">`,
  'src/index.js': `import './main.css';
    import { basic, paid } from './library';
    import theme from './theme';
    import seats from './seats';
    /// #if PRO
    import './pro';
    paid();
    /// #endif
    basic(theme, seats);
    import('./lazy').then(console.log);
    new Worker(new URL('./worker.js', import.meta.url));`,
  // The same text in each variant, of which each uses other exports.
  'src/library.js': "export const paid = () => console.log('paid'); export const basic = console.log;",
  'src/seats.js': 'export default SEATS;',
  'src/theme.js': "export default 'grey';",
  'src/pro.js': "console.log('SECRET');",
  'src/lazy.js': "import './lazy.css'; export const same = 'in all variants';",
  'src/lazy.css': 'p { margin: 0; }',
  'src/worker.js': "postMessage(['APP_NAME', SEATS]);\n/// #if PRO\npostMessage('SECRET');\n/// #endif\n",
  'src/main.css': "@import './part.css';\nh1 { background: url(./logo.svg); }",
  'src/part.css': '/* #if PRO */\n.SECRET { color: gold; }\n/* #endif */\nb { color: red; }',
  'src/logo.svg': '<svg id="plain"/>',
  'src/about.txt': 'About APP_NAME',
  'acme/theme.js': "export default 'orange';",
  'acme/logo.svg': '<svg id="acme"/>',
};

for (const mode of ['development', 'production']) {
  test(`in ${mode} and in any order, each variant is byte for byte its cold build`, async (t) => {
    const root = webpackProject(t, config, files);
    const takeOutput = () => {
      const output = readFiles(path.join(root, 'dist'));
      fs.rmSync(path.join(root, 'dist'), { recursive: true });
      return output;
    };
    for (const variant of Object.keys(config.variants)) {
      const configOf = require(path.join(root, 'webpack.config.js'));
      await promisify(webpack)({ ...configOf({ variant }, { mode }), mode, context: root });
    }
    const cold = takeOutput();
    t.regex(cold['acme/index.html'], /acme.*Acme[^]*SECRET/s);

    for (const order of ['free pro acme', 'acme pro free']) {
      const { status, stdout } = await command(root, `build ${order} --mode ${mode}`);
      t.is(status, 0, stdout);
      t.deepEqual(takeOutput(), cold);
      const [first, ...later] = Object.values(rebuiltIn(stdout));
      t.true(Math.max(...later) < first, stdout);
    }
  });
}

test('with vue-loader, whose plugin counts its uses, a later variant is its cold build, and shares scripts and styles', async (t) => {
  const root = webpackProject(t, editions(), {
    'webpack.config.js': webpackConfig(
      `externals: ['vue'], plugins: [plugin, new VueLoaderPlugin(), new Extract()],
       module: { rules: [{ test: /\\.vue$/, loader: 'vue-loader' }, { test: /\\.css$/, use: [Extract.loader, 'css-loader'] }] }`,
      "const { VueLoaderPlugin } = require('vue-loader'), Extract = require('mini-css-extract-plugin');",
    ),
    'src/index.js': `require('./Same.vue');\n${GATED}`,
    'src/Same.vue': '<template><p>Hello</p></template><style scoped>p { margin: 0; }</style>',
  });
  await command(root, 'build pro');
  const cold = readFiles(path.join(root, 'dist/pro'));
  const { stdout } = await command(root, 'build free pro');
  t.deepEqual(readFiles(path.join(root, 'dist/pro')), cold);
  t.is(rebuiltIn(stdout).pro, 1, stdout);
});
