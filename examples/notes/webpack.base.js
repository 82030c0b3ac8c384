const CopyPlugin = require('copy-webpack-plugin');
const HtmlPlugin = require('html-webpack-plugin');
const MiniCssExtractPlugin = require('mini-css-extract-plugin');

/** An ordinary TypeScript and Sass set-up. `transform` is for the service worker, which is copied. */
module.exports = ({ outputPath, transform, rules = [], plugins = [] }) => ({
  mode: 'production',
  context: __dirname,
  entry: './src/index.ts',
  devtool: 'source-map',
  output: { path: outputPath, filename: 'app.[contenthash:8].js', publicPath: '', clean: true },
  resolve: { extensions: ['.ts', '.js'] },
  module: {
    rules: [
      ...rules,
      { test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } },
      {
        test: /\.scss$/,
        // The URLs from asset-url() are final, so css-loader must leave them alone.
        use: [MiniCssExtractPlugin.loader, { loader: 'css-loader', options: { url: false } }, 'sass-loader'],
      },
      { test: /\.svg$/, type: 'asset/resource' },
      { test: /\.txt$/, type: 'asset/source' },
    ],
  },
  plugins: [
    ...plugins,
    new MiniCssExtractPlugin({ filename: 'app.[contenthash:8].css' }),
    new HtmlPlugin({ template: './src/index.html' }),
    new CopyPlugin({ patterns: [{ from: 'public/service-worker.js', transform }] }),
  ],
});
