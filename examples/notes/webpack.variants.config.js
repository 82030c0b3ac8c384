const path = require('node:path');
const { VariantPlugin } = require('variant-loaders');
const baseConfig = require('./webpack.base.js');

// `variant-loaders build` calls this for each variant of variants.config.js.
module.exports = ({ variant, out = path.join(__dirname, 'dist') }) =>
  baseConfig({ outputPath: path.join(out, variant), plugins: [new VariantPlugin({ variant })] });
