// One cold production build on Rspack, described by the JSON in the first argument.
const path = require('node:path');
const { rspack } = require('@rspack/core');

const { root, config, swc } = JSON.parse(process.argv[2]);
const plugins = config ? [new (require('variant-loaders').VariantPlugin)({ config, variant: 'v1' })] : [];
const compiler = rspack({
  mode: 'production',
  context: root,
  target: 'node',
  output: { path: path.join(root, 'dist', 'rspack'), clean: true },
  plugins,
  module: {
    rules: [
      { test: /\.scss$/, type: 'asset/source' },
      ...(swc ? [{ test: /\.js$/, loader: 'builtin:swc-loader' }] : []),
    ],
  },
});

compiler.run((error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString('errors-only'));
  compiler.close(() => {});
});
