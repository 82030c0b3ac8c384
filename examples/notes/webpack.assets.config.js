const fs = require('node:fs');
const path = require('node:path');
const { WebpackManifestPlugin } = require('webpack-manifest-plugin');

// Images that all editions share. They get a build of their own, as if they went to a CDN.
module.exports = ({ out = path.join(__dirname, 'dist') } = {}) => ({
  mode: 'production',
  context: path.join(__dirname, 'assets'),
  entry: { images: fs.readdirSync(path.join(__dirname, 'assets')).map((name) => `./${name}`) },
  output: {
    path: path.join(out, 'assets'),
    publicPath: '../assets/',
    assetModuleFilename: '[name].[contenthash:8][ext]',
    clean: true,
  },
  module: { rules: [{ test: /\.svg$/, type: 'asset/resource' }] },
  plugins: [new WebpackManifestPlugin({ filter: ({ isChunk }) => !isChunk })],
});
