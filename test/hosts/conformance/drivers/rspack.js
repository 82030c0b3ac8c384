const { ENTRY, filesIn, freePort, installed, node, resultsOf, start } = require('../processes');

const RSPACK_CONFIG = `
const { rspack } = require('@rspack/core');
const { VariantPlugin } = require('variant-loaders');

const isWatching = process.argv.includes('--watch');
const styles = (test, ...loaders) => ({ test, use: [rspack.CssExtractRspackPlugin.loader, 'css-loader', ...loaders] });

const compiler = rspack({
  context: __dirname,
  mode: isWatching ? 'development' : 'production',
  target: 'node',
  entry: './entry.js',
  devtool: 'source-map',
  cache: { type: 'persistent', storage: { type: 'filesystem', directory: __dirname + '/.cache' } },
  module: {
    rules: [
      { test: /\\.js$/, exclude: /node_modules/, loader: 'builtin:swc-loader', options: { jsc: { target: 'es2022' } } },
      styles(/\\.css$/),
      styles(/\\.scss$/, 'sass-loader'),
      styles(/\\.less$/, 'less-loader'),
      { test: /\\.svg$/, type: 'asset/resource' },
    ],
  },
  plugins: [
    new VariantPlugin({ report: 'reports/[variant].json' }),
    new rspack.CssExtractRspackPlugin(),
    new rspack.HtmlRspackPlugin({ template: 'index.html' }),
    new rspack.CopyRspackPlugin({ patterns: ['public'] }),
  ],
});

function print(error, stats) {
  console.log(error ?? stats.toString('errors-warnings'));
  if (isWatching) return;
  process.exitCode = error || stats.hasErrors() ? 1 : 0;
  compiler.close(() => {});
}
if (isWatching) compiler.watch({}, print);
else compiler.run(print);
`;

const RSBUILD_CONFIG = `
import { pluginSass } from '@rsbuild/plugin-sass';
import { variant } from 'variant-loaders/rsbuild';

const source = { entry: { main: './entry.js' } };

export default {
  plugins: [pluginSass(), variant({ report: 'reports/[variant].json' })],
  html: { template: 'index.html' },
  output: { sourceMap: true, cleanDistPath: false },
  performance: { buildCache: { cacheDirectory: '.cache' }, printFileSize: false },
  server: { host: '127.0.0.1', port: Number(process.env.PORT ?? 0) },
  dev: { writeToDisk: true, lazyCompilation: false },
  environments: {
    web: { source },
    node: { source, output: { target: 'node', module: false, distPath: { root: 'dist/server' } } },
  },
};
`;

const FEATURES = [
  'css',
  'sass',
  'assets',
  'html',
  'workers',
  'public',
  'expressions',
  'cache',
  'report',
  'chain',
];

const rsbuild = (root) => installed(root, '@rsbuild/core/bin/rsbuild.js');
const page = (html) => ({ 'entry.js': ENTRY, 'index.html': `<body>\n${html}</body>\n` });
const deployed = (root) => filesIn(root, 'dist');

module.exports = [
  {
    name: 'Rspack',
    packages: ['@rspack/core', 'css-loader', 'less-loader', 'sass-loader'],
    has: [...FEATURES, 'less'],
    files: ({ html }) => ({ 'build.js': RSPACK_CONFIG, ...page(html) }),
    build: (root, VARIANT) => node(root, ['build.js'], { VARIANT }),
    results: (root) => resultsOf(root, 'dist/main.js'),
    deployed,
    watch: (root, VARIANT) => ({
      ...start(root, ['build.js', '--watch'], { VARIANT }),
      results: () => resultsOf(root, 'dist/main.js'),
    }),
  },
  {
    name: 'Rsbuild',
    packages: ['@rsbuild/core', '@rsbuild/plugin-sass'],
    has: FEATURES,
    files: ({ html }) => ({ 'rsbuild.config.mjs': RSBUILD_CONFIG, ...page(html) }),
    build: (root, VARIANT) => node(root, [rsbuild(root), 'build'], { VARIANT }),
    results: (root) => resultsOf(root, 'dist/server/main.js'),
    deployed,
    watch: async (root, VARIANT) => ({
      ...start(root, [rsbuild(root), 'dev'], { VARIANT, PORT: await freePort() }),
      results: () => resultsOf(root, 'dist/server/main.js'),
    }),
  },
];
