const { ENTRY, filesIn, installed, node, resultsOf, start } = require('../processes');

const CONFIG = `
const CopyPlugin = require('copy-webpack-plugin');
const HtmlPlugin = require('html-webpack-plugin');
const CssPlugin = require('mini-css-extract-plugin');
const { VariantPlugin } = require('variant-loaders');

const styles = (test, ...loaders) => ({ test, use: [CssPlugin.loader, 'css-loader', ...loaders] });

module.exports = {
  mode: 'production',
  target: 'node',
  entry: './entry.js',
  devtool: 'source-map',
  cache: { type: 'filesystem', cacheDirectory: __dirname + '/.cache' },
  stats: 'errors-warnings',
  module: {
    rules: [
      styles(/\\.css$/),
      styles(/\\.scss$/, 'sass-loader'),
      styles(/\\.less$/, 'less-loader'),
      { test: /\\.svg$/, type: 'asset/resource' },
    ],
  },
  plugins: [
    new VariantPlugin({ report: 'reports/[variant].json' }),
    new CssPlugin(),
    new HtmlPlugin({ template: 'index.html' }),
    new CopyPlugin({ patterns: ['public'] }),
  ],
};
`;

const command = (root) => installed(root, 'webpack-cli/bin/cli.js');
const results = (root) => resultsOf(root, 'dist/main.js');

module.exports = {
  name: 'webpack',
  packages: [
    'webpack-cli',
    'copy-webpack-plugin',
    'css-loader',
    'html-webpack-plugin',
    'less-loader',
    'mini-css-extract-plugin',
    'sass-loader',
  ],
  has: [
    'css',
    'sass',
    'less',
    'assets',
    'html',
    'workers',
    'public',
    'expressions',
    'cache',
    'report',
    'chain',
  ],
  files: ({ html }) => ({
    'webpack.config.js': CONFIG,
    'entry.js': ENTRY,
    'index.html': `<body>\n${html}</body>\n`,
  }),
  build: (root, VARIANT) => node(root, [command(root)], { VARIANT }),
  results,
  deployed: (root) => filesIn(root, 'dist'),
  watch: (root, VARIANT) => ({
    ...start(root, [command(root), '--watch', '--mode', 'development'], { VARIANT }),
    results: () => results(root),
  }),
};
