const fs = require('node:fs');
const path = require('node:path');
const { projectWith } = require('./command');
const { packageRoot } = require('./project');

/** A project that has webpack and the loaders installed, as well as this package. */
function webpackProject(t, config, files) {
  const root = projectWith(t, config, files);
  fs.symlinkSync(path.join(packageRoot, 'node_modules'), path.join(root, 'node_modules'), 'junction');
  return root;
}

/** The text of a webpack.config.js. `more` is code for further keys, and may use `variant`, `env` and `plugin`. */
const webpackConfig = (more = '', before = '') => `
  const webpack = require('webpack');
  const { VariantPlugin } = require('variant-loaders');
  ${before}
  module.exports = (env, argv) => {
    const { variant } = env;
    const plugin = new VariantPlugin();
    const output = { path: __dirname + '/dist/' + variant, library: { type: 'commonjs2' } };
    return { mode: 'development', devtool: false, target: 'node', output, plugins: [plugin], ${more} };
  };`;

const exportsOf = (root, variant) => require(path.join(root, 'dist', variant, 'main.js'));

const writtenIn = (root) =>
  fs.existsSync(path.join(root, 'dist')) ? fs.readdirSync(path.join(root, 'dist')).sort() : [];

/** From the plain lines: each variant with the number of modules that were rebuilt. */
const rebuiltIn = (stdout) =>
  Object.fromEntries(
    [...stdout.matchAll(/^(\S+): built in .*?, (\d+) of/gm)].map(([, name, count]) => [name, Number(count)]),
  );

module.exports = { exportsOf, rebuiltIn, webpackConfig, webpackProject, writtenIn };
