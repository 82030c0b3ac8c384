const path = require('node:path');
const { preprocess, replaceStrings } = require('variant-loaders');
const baseConfig = require('./webpack.base.js');

const editions = {
  free: {
    brand: 'default',
    variables: { PRO: false },
    strings: { APP_NAME: 'Notes' },
  },
  pro: {
    brand: 'default',
    variables: { PRO: true },
    strings: { APP_NAME: 'Notes Pro' },
  },
  acme: {
    brand: 'acme',
    variables: { PRO: true },
    strings: { APP_NAME: 'Acme Memos' },
  },
};

module.exports = ({ variant = 'free', out = path.join(__dirname, 'dist') } = {}) => {
  if (!Object.hasOwn(editions, variant))
    throw new Error(`Choose a variant: ${Object.keys(editions).join(', ')}.`);
  const { brand, variables, strings } = editions[variant];

  const variantRule = {
    enforce: 'pre',
    include: path.join(__dirname, 'src'),
    // Loaders run from the bottom up.
    use: [
      {
        loader: 'variant-loaders/sass-asset-map',
        options: { manifest: path.join(out, 'assets/manifest.json') },
      },
      { loader: 'variant-loaders/filename-injector' },
      { loader: 'variant-loaders/string-replace', options: { values: strings } },
      { loader: 'variant-loaders/ifdef', options: { variables } },
      {
        loader: 'variant-loaders/file-replace',
        options: { replacement: [`brands/${brand}/[name].[ext]`, `brands/${brand}/styles/[name].[ext]`] },
      },
    ],
  };
  // No loader sees a copied file.
  const transform = (content) => replaceStrings(preprocess(content, { variables }), { values: strings });
  return baseConfig({ outputPath: path.join(out, variant), transform, rules: [variantRule] });
};
