const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');
const webpack = promisify(require('webpack'));
const assetsConfig = require('./webpack.assets.config.js');
const editionConfig = require('./webpack.config.js');

async function build(config) {
  const stats = await webpack(config);
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString('errors-warnings'));
  return stats.compilation.getAssets().filter(({ info }) => !info.development);
}

async function main(out) {
  await build(assetsConfig({ out }));
  for (const variant of ['free', 'pro', 'acme']) {
    const assets = await build(editionConfig({ variant, out }));
    const kilobytes = assets.reduce((sum, { source }) => sum + source.size(), 0) / 1000;
    const page = pathToFileURL(path.join(out, variant, 'index.html'));
    console.log(`${variant.padEnd(5)} ${kilobytes.toFixed(1).padStart(5)} kB  ${page}`);
  }
}

main(path.resolve(process.argv[2] ?? path.join(__dirname, 'dist'))).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
