const path = require('node:path');
const { resolveVariant, VariantPlugin } = require('variant-loaders');
const config = require('./variants.config.js');
const baseConfig = require('./webpack.base.js');

module.exports = ({ variant, out = path.join(__dirname, 'dist') } = {}) => {
  const { variables, strings } = resolveVariant(config, variant);
  const plugins = [new VariantPlugin({ config, variant })];
  return baseConfig({ outputPath: path.join(out, variant), variables, strings, plugins });
};
