const MiniCssExtractPlugin = require('mini-css-extract-plugin');
const { VariantPlugin } = require('variant-loaders');
const { build } = require('./build');

/** Builds one variant of `config`. `report` goes to the plugin, and other keys to `build`. */
const buildVariant = (root, config, variant, { report, plugins = [], ...rest } = {}) =>
  build(root, { plugins: [new VariantPlugin({ config, variant, report }), ...plugins], ...rest });

/** Builds a config that has this one variant. */
const buildOnly = (root, settings, config) =>
  buildVariant(root, { variants: { only: settings } }, 'only', config);

/** What a config needs to write CSS and Sass to main.css. */
const extractedStyles = ({ sassOptions, ...pluginOptions } = {}) => ({
  plugins: [new MiniCssExtractPlugin(pluginOptions)],
  output: { publicPath: '' },
  rules: [
    { test: /\.s?css$/, use: [MiniCssExtractPlugin.loader, 'css-loader'] },
    { test: /\.scss$/, loader: 'sass-loader', options: sassOptions },
  ],
});

module.exports = { buildOnly, buildVariant, extractedStyles };
